"""Random instances in the manner of Pardalos and Rodgers, written as Biq Mac files."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_maxcut.generators import Random


class RandomQubo(cutprice.Generator):
    """A symmetric matrix of a given density with uniform whole entries."""

    name = "random"
    problem = "qubo"
    n = cutprice.Option(50, "The number of variables.", minimum=1, maximum=10**7)
    density = cutprice.Option(0.5, "The share of all pairs with an entry.", minimum=0, maximum=1)
    diagonal = cutprice.Option(
        100, "Entries on the diagonal range from minus this to this.", minimum=0, maximum=10**12
    )
    off_diagonal = cutprice.Option(
        50, "The same for the other entries, which are never 0.", minimum=1, maximum=10**12
    )

    def generate(self, rng: np.random.Generator) -> str:
        _, pairs = Random(n=self.n, density=self.density).shape(rng)
        sizes = rng.integers(1, self.off_diagonal + 1, len(pairs))
        products = np.column_stack([pairs + 1, sizes * rng.choice([-1, 1], len(pairs))])
        variables = np.arange(1, self.n + 1)
        linear = rng.integers(-self.diagonal, self.diagonal + 1, self.n)
        entries = np.vstack([np.column_stack([variables, variables, linear]), products])
        entries = entries[np.lexsort((entries[:, 1], entries[:, 0]))]
        rows = "".join(f"{i} {j} {q}\n" for i, j, q in entries.tolist())
        return f"{self.n} {len(entries)}\n{rows}"
