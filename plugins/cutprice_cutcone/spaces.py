"""The cut cone and the cut polytope. A cut is 1 on the pairs that it separates and 0 on others."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import ArrayLike

import cutprice
from cutprice_cutcone.signed_sets import Floats, Ints


class CutCone(cutprice.Space):
    """One coordinate for each of `pairs`; every feasible point is a conic combination of cuts.

    The pairs are different, and join different points out of 0 to n − 1. Without them the space
    has all pairs, in the order of `numpy.triu_indices(n, 1)`.
    """

    def __init__(self, n: int, pairs: ArrayLike | None = None) -> None:
        if pairs is None:
            pairs = np.column_stack(np.triu_indices(n, 1))
        self.n = int(n)
        self.pairs: Ints = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        super().__init__(len(self.pairs))
        low, high = self.pairs.min(axis=1), self.pairs.max(axis=1)
        if (low < 0).any() or (high >= n).any() or (low == high).any():
            raise ValueError(f"a pair must join two different points out of 0 to {n - 1}")
        if not np.diff(np.sort(low * n + high)).all():
            raise ValueError("a pair is listed twice")

    @functools.cached_property
    def adjacency(self) -> tuple[Ints, Ints, Ints]:
        """(indptr, neighbours, coordinates): each point's pairs, in compressed sparse rows."""
        return arcs_by_tail(
            self.n, self.pairs.ravel(), self.pairs[:, ::-1].ravel(), np.arange(self.size).repeat(2)
        )


class CutPolytope(CutCone):
    """A CutCone whose feasible points are convex combinations of cuts; the pairs are edges."""

    def centre(self) -> Floats:
        return np.full(self.size, 0.5)


def arcs_by_tail(n: int, tails: Ints, heads: Ints, ids: Ints) -> tuple[Ints, Ints, Ints]:
    order = np.lexsort((heads, tails))
    return np.searchsorted(tails[order], np.arange(n + 1)), heads[order], ids[order]


def checked_point(space: CutCone, point: ArrayLike) -> tuple[Floats, float]:
    """The point as kernels take it, and the unit of its violations: a cone has no scale."""
    values = np.require(point, np.float64, ["C", "W"])
    if values.shape != (space.size,):
        raise ValueError(f"the point must have {space.size} coordinates, not shape {values.shape}")
    return values, 1.0 if isinstance(space, CutPolytope) else float(np.abs(values).max(initial=0))
