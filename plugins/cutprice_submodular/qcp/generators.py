"""Random connected instances, as in Goldengorin and Pardalos, 3.5."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_submodular.qcp.data_correcting.intervals import Floats, Ints


class ByDensity(cutprice.Generator):
    """Profits from 0 to 100 and costs from 1 to 100, on a connected graph."""

    name = "density"
    problem = "qcp"
    n = cutprice.Option(50, "The number of variables.", minimum=1, maximum=3000)
    density = cutprice.Option(1.0, "The share of all pairs that have a cost.", minimum=0, maximum=1)

    def generate(self, rng: np.random.Generator) -> str:
        pairs = self._pairs(rng)
        costs = rng.integers(1, 101, len(pairs))
        profits = self.profits(
            np.bincount(pairs.ravel(), costs.repeat(2), self.n).astype(float), rng
        )
        lines = [f"{self.n} {self.n + len(pairs)}"]
        lines += [f"{i} {i} {profit:.12g}" for i, profit in enumerate(profits.tolist(), 1)]
        lines += [f"{i} {j} {q}" for i, j, q in np.column_stack([pairs + 1, costs]).tolist()]
        return "\n".join(lines) + "\n"

    def profits(self, row_sums: Floats, rng: np.random.Generator) -> Floats:
        return rng.integers(0, 101, self.n).astype(float)

    def _pairs(self, rng: np.random.Generator) -> Ints:
        """A random spanning tree, and further pairs up to the density."""
        n = self.n
        order = rng.permutation(n)
        children, parents = order[1:], order[rng.integers(0, np.arange(1, n))]
        rank = rng.random((n, n))
        rank[children, parents] = rank[parents, children] = -1
        pairs = np.column_stack(np.triu_indices(n, 1))
        count = max(n - 1, round(self.density * len(pairs)))
        return pairs[np.sort(np.argsort(rank[pairs[:, 0], pairs[:, 1]], kind="stable")[:count])]


class ByDominance(ByDensity):
    """Each profit is a fixed share of the costs in its row; one half gives a max-cut problem."""

    name = "dominance"
    dominance = cutprice.Option(
        0.2, "A profit over the sum of its row's costs.", minimum=0, maximum=100
    )

    def profits(self, row_sums: Floats, rng: np.random.Generator) -> Floats:
        return self.dominance * row_sums
