"""Subtour inequalities (2.11): pairs that are k apart form paths, so S holds at most |S| − 1."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.spaces import TOLERANCE, BinaryDistances


class Subtours(cutprice.Separator):
    """Subtour inequalities, by growing a set from each node until it is violated."""

    name = "subtour"
    problem = "minla"
    space = BinaryDistances
    max_cuts = 100

    def separate(self, space: BinaryDistances, point: Floats) -> Iterator[cutprice.Inequality]:
        cube = space.cube(point)
        # Longer distances form matchings, by (2.5).
        for length in range(1, (space.n + 1) // 2):
            if self.run.stop_flag[0]:
                return
            members = np.zeros((space.n, space.n), np.int64)
            _grow_sets(cube[length], members)
            for chosen in {row.tobytes(): row for row in members if row.any()}.values():
                nodes = np.flatnonzero(chosen)
                pairs = np.unique(space.distances.index[np.ix_(nodes, nodes)])
                inside = space.coordinate(pairs[pairs >= 0], length)
                yield cutprice.Inequality(inside, upper=len(nodes) - 1)


@cutprice.kernel
def _grow_sets(support: Floats, members: Ints) -> None:
    """Mark in row v a violated set, if adding the best attached node to {v} leads to one."""
    n = len(support)
    attachment = np.empty(n)
    for start in range(n):
        for node in range(n):
            attachment[node] = 0.0
        excess, newest = 0.0, start
        while newest >= 0:
            members[start, newest] = 1
            if excess > TOLERANCE:
                break
            added, newest, best = newest, -1, TOLERANCE
            for node in range(n):
                attachment[node] += support[added, node]
                if members[start, node] == 0 and attachment[node] > best:
                    newest, best = node, attachment[node]
            excess += best - 1
        if newest < 0:
            for node in range(n):
                members[start, node] = 0
