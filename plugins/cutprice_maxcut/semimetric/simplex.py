"""The simplex graphs of Frangioni, Lodi and Rinaldi's tests."""

from __future__ import annotations

import itertools
import math

import numpy as np

import cutprice
from cutprice_maxcut.arrays import Ints
from cutprice_maxcut.generators import GraphFamily

MOST_NODES = 200_000


class Simplex(GraphFamily):
    """The ways to split a total into whole parts, adjacent where one unit changes its part."""

    name = "simplex"
    total = cutprice.Option(5, "The sum of the parts.", minimum=1, maximum=1000)
    parts = cutprice.Option(
        3, "The number of parts; 3 gives a triangular grid.", minimum=2, maximum=8
    )

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        n, parts = math.comb(self.total + self.parts - 1, self.total), range(self.parts)
        if n > MOST_NODES:
            raise cutprice.UsageError(f"the graph would have {n} nodes; the limit is {MOST_NODES}")
        # The splits that add one unit to the same split of total − 1 form a clique.
        nodes: dict[tuple[int, ...], int] = {}
        edges: list[tuple[int, int]] = []
        for units in itertools.combinations_with_replacement(parts, self.total - 1):
            sizes = [units.count(part) for part in parts]
            splits = (tuple(size + (i == k) for i, size in enumerate(sizes)) for k in parts)
            edges += itertools.combinations([nodes.setdefault(s, len(nodes)) for s in splits], 2)
        return n, np.array(edges)
