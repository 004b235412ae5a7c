"""Sets of nodes that edges of a weight below 1 leave, by the minimum cuts of Stoer and Wagner."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_subtours.spaces import Bools, Floats, Ints

TOLERANCE = 1e-5


def light_cuts(n: int, tails: Ints, heads: Ints, point: Floats, merged: Bools) -> Bools:
    """A row for each set found, of at most half the nodes; none only if there is no such set.

    If there is one, there must be one that separates the ends of no `merged` edge.
    """
    from scipy.sparse import coo_array, csgraph

    def groups(arcs: Bools) -> tuple[int, Ints]:
        graph = coo_array((point[arcs], (tails[arcs], heads[arcs])), (n, n))
        return csgraph.connected_components(graph, directed=False)

    used = point > 1e-9
    count, group = groups(used)
    if count > 1:
        sides = np.eye(count, dtype=bool)[: count if count > 2 else 1]
    else:
        count, group = groups(merged)
        weights = np.zeros((count, count))
        np.add.at(weights, (group[tails[used]], group[heads[used]]), point[used])
        sides = np.zeros((count, count), bool)
        found = _phases(
            weights + weights.T, np.arange(count), np.arange(count), np.empty(count), sides
        )
        sides = sides[:found]
    sets = sides[:, group]
    return sets ^ (2 * sets.sum(axis=1, keepdims=True) > n)


@cutprice.kernel
def _phases(weights: Floats, alive: Ints, owner: Ints, pull: Floats, sides: Bools) -> int:
    """Write each light cut of a phase to `sides`, and return their number."""
    found = 0
    for count in range(len(alive), 1, -1):
        for a in range(count):
            pull[alive[a]] = 0.0
        for placed in range(1, count):
            tightest = placed
            for a in range(placed, count):
                pull[alive[a]] += weights[alive[placed - 1], alive[a]]
                if pull[alive[a]] > pull[alive[tightest]]:
                    tightest = a
            alive[placed], alive[tightest] = alive[tightest], alive[placed]
        before, last = alive[count - 2], alive[count - 1]
        light = pull[last] < 1 - TOLERANCE
        for v in range(len(owner)):
            sides[found, v] = owner[v] == last
            owner[v] = before if owner[v] == last else owner[v]
            weights[before, v] += weights[last, v]
            weights[v, before] = weights[before, v]
        found += light
    return found
