"""From any sum of cuts, such as an iterate of a master, to one that a goal admits."""

from __future__ import annotations

import numpy as np

from cutprice_l1.cuts import CutSum, Floats, doubletons, singletons
from cutprice_l1.programs import TOLERANCE

EXACT = 1e-9  # of the largest distance: a residual that is left as it is
MOST_POINTS_TO_LEVEL = 150


def best_star(distances: Floats) -> CutSum:
    """The least-squares fit d_ij ≈ a_i + a_j, which is better than nothing at an early stop."""
    n, sums = len(distances), distances.sum(axis=1)
    return CutSum(singletons(n), (sums - sums.sum() / (2 * n - 2)) / (n - 2)).above(0.0)


def admissible(goal: str, distances: Floats, cuts: CutSum) -> CutSum | None:
    n, pairs = len(distances), np.triu_indices(len(distances), 1)
    fitted = cuts.distances()
    errors = fitted - distances
    if goal == "general" or np.abs(errors).max() <= EXACT:
        return cuts
    if goal == "lower":
        return cuts.scaled(1 / max(1.0, (fitted / (distances + EXACT)).max()))
    if goal == "upper":
        lacking = -errors.min(axis=1)
        return cuts + CutSum(singletons(n), np.where(lacking > EXACT, lacking / 2, 0.0))
    if goal != "constant":
        return None
    least = errors[pairs].min()
    if least >= 0 and np.ptp(errors[pairs]) <= EXACT:
        return cuts
    if not 2 < n <= MOST_POINTS_TO_LEVEL:
        level = least >= 0 and np.abs(errors[pairs] - errors[pairs].mean()).max() < 0.99 * TOLERANCE
        return cuts if level else None
    # The cut {i, j} and all other single points add 2 to every distance but that of i and j.
    excess, twos = (errors[pairs] - least) / 2, doubletons(n)
    rise = excess @ ~twos + max(-least - 2 * excess.sum(), 0.0) / 2
    return cuts + CutSum(twos, excess) + CutSum(singletons(n), rise)
