"""The logical implications of a known distance (thesis, 5.2.3)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.spaces import BinaryDistances, Distances


class Implications(cutprice.Propagator):
    """A pair with a known length has no other, and its nodes have a long length only once."""

    name = "implications"
    problem = "minla"
    space = BinaryDistances

    def propagate(
        self, space: BinaryDistances, node: cutprice.Node
    ) -> tuple[Floats, Floats] | None:
        lower, upper = node.lower, node.upper
        known = space.table(lower) > 0.5
        if not known.any():
            return None
        return lower, np.where(excluded_by(space.distances, known).ravel(), 0.0, upper)


def excluded_by(distances: Distances, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The lengths that the `known` ones rule out. Both have a row per pair."""
    excluded = known.sum(axis=1, keepdims=True) > known
    long = np.arange(1, distances.n) > (distances.n - 1) // 2
    pairs, columns = np.nonzero(known & long)
    taken = np.zeros((distances.n, distances.n - 1), np.int64)
    np.add.at(taken, (distances.pairs[pairs], columns[:, None]), 1)
    return excluded | (taken[distances.pairs].max(axis=1) > known)
