"""Cycle inequalities: x(F) − x(C ∖ F) ≤ |F| − 1 for a cycle C and an odd subset F of its edges."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cutprice
from cutprice_cutcone.parity_search import find_cycles
from cutprice_cutcone.signed_sets import TOLERANCE, Floats, Ints, check_limit
from cutprice_cutcone.spaces import CutCone, CutPolytope, checked_point

MEAN_LENGTH = 48  # room is kept for cycles of this length; fewer are returned if they are longer
LEAST_SHARE = 0.02


class OddCycles(cutprice.Separator):
    """Chordless cycle inequalities, exactly, by shortest paths."""

    name = "odd-cycle"
    space = CutCone
    priority = 20
    per_node = cutprice.Option(3, "The most cycles taken from one node's search.", minimum=1)
    edge_penalty = cutprice.Option(
        0.1,
        "Seek first the cycles violated by this much per edge; it shrinks while they are scarce.",
        minimum=0.0,
    )
    _share = 1.0  # of `edge_penalty`, for the next call

    def separate(self, space: CutCone, point: Floats) -> cutprice.Inequalities:
        # Short cycles raise the bound in far fewer rounds than the most violated ones do.
        order, stop = self.scan.order(space.n), self.run.stop_flag
        plenty = min(space.n, self.max_cuts)
        for share in (self._share, self._share / 4, 0.0):
            penalty = share * self.edge_penalty
            cuts, tried = search(
                space, point, order, self.max_cuts, TOLERANCE, self.per_node, penalty, stop
            )
            if len(cuts) > plenty / 20 or not penalty:
                break
        factor = 1.5 if len(cuts) >= plenty else 1.0 if len(cuts) >= plenty / 2 else 0.5
        self._share = min(max(factor * share, self._share / 4, LEAST_SHARE), 1.0)
        self.scan.advance(tried)
        return cuts


def violated_cycles(
    space: CutCone,
    point: ArrayLike,
    *,
    limit: int = 1000,
    tolerance: float = TOLERANCE,
    per_node: int = 3,
    edge_penalty: float = 0.0,
    rng: np.random.Generator | None = None,
    stop: NDArray[np.uint8] | None = None,
) -> cutprice.Inequalities:
    """Up to `limit` different chordless cycle inequalities that `point` violates.

    With no `edge_penalty` the search is exact, and it otherwise seeks only cycles that are violated
    by that much per edge. In a cone, F is one edge and `tolerance` is relative to the largest
    coordinate. Nodes are searched in turn, or at random with `rng`, until `stop[0]` is set.
    """
    check_limit(limit)
    order = np.arange(space.n) if rng is None else rng.permutation(space.n)
    stop = np.zeros(1, dtype=np.uint8) if stop is None else stop
    return search(space, point, order, limit, tolerance, per_node, edge_penalty, stop)[0]


def search(
    space: CutCone,
    point: ArrayLike,
    order: Ints,
    limit: int,
    tolerance: float,
    per_node: int,
    penalty: float,
    stop: NDArray[np.uint8],
) -> tuple[cutprice.Inequalities, int]:
    x, unit = checked_point(space, point)
    if space.size < 3 or not unit:
        return cutprice.Inequalities(), space.n
    if not isinstance(space, CutPolytope):
        # A point below 1/2 can only violate inequalities with |F| = 1, which are homogeneous.
        x, tolerance, penalty = x / unit / 2, tolerance / 2, penalty / 2
    limit, tolerance = min(limit, per_node * space.n), max(tolerance, 1e-12)
    starts = np.empty(limit + 1, dtype=np.int64)
    steps = np.empty(limit * MEAN_LENGTH + space.n, dtype=np.int64)
    hop = penalty + tolerance / (4 * space.n)  # breaks ties among the many paths of length 0
    count, tried = find_cycles(
        *space.adjacency, x.clip(0, 1), order, tolerance, hop, per_node, starts, steps, stop
    )
    starts = starts[: count + 1].copy()
    steps = steps[: starts[-1]]
    odd = steps & 1
    upper = np.add.reduceat(odd, starts[:-1]) - 1
    return cutprice.Inequalities(starts, steps >> 1, 2.0 * odd - 1, upper=upper), tried
