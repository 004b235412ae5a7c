"""From an interior solution to one with few cuts, and the test whether cuts are independent."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cutprice_l1.cuts import CutSum, Floats, Ints, combine, cut_values, signs_of
from cutprice_l1.masters.normal import columns, factorise
from cutprice_l1.masters.path import CentralPath

MOST_WORK = 6e8  # of a non-negative least squares, which cannot be stopped: half a second
NEGLIGIBLE = 1e-11


def polished(path: CentralPath) -> CutSum:
    """A vertex of the face that the path has converged to, where that is affordable."""
    cuts, first = path.cuts, path.first_cut
    # Along the path, either a value or its slack vanishes with the gap.
    cost_unit = max(np.abs(path.slacks[first:]).mean(), 1e-300)
    for least_ratio in (1.0, 1e-3, 1e-6):
        used = path.values * cost_unit > least_ratio * path.slacks * cuts.weights.mean()
        if not is_affordable(len(path.target), int(used.sum())):
            break
        sides = cuts.sides[used[first:]]
        deviations = path.deviations[:, used[:first]].toarray()
        values = _basic(np.hstack([deviations, columns(sides, path.pairs).T]), path.target)
        if values is not None and path.costs[used] @ values <= path.costs @ path.values + path.gap:
            return CutSum(sides, values[deviations.shape[1] :]).above(NEGLIGIBLE)
    order = np.argsort(cuts.weights, kind="stable")
    heavy = np.sort(order[np.cumsum(cuts.weights[order]) > NEGLIGIBLE])
    return CutSum(cuts.sides[heavy], cuts.weights[heavy])


def thinned(cuts: CutSum, distances: Floats) -> CutSum:
    """A realisation on independent cuts out of these, where that is affordable."""
    pairs: tuple[Ints, Ints] = np.triu_indices(len(distances), 1)
    if is_affordable(len(pairs[0]), len(cuts)):
        weights = _basic(columns(cuts.sides, pairs).T, distances[pairs])
        if weights is not None:
            return CutSum(cuts.sides, weights).above(NEGLIGIBLE)
    return cuts


def is_affordable(rows: int, count: int) -> bool:
    return 0 < rows * count * min(rows, count) <= MOST_WORK


def _basic(matrix: Floats, target: Floats) -> Floats | None:
    from scipy.optimize import nnls

    try:
        values, _ = nnls(matrix, target, maxiter=3 * min(matrix.shape) + 30)
    except RuntimeError:
        return None
    return values if np.abs(matrix @ values - target).max() <= NEGLIGIBLE else None


def dependence(cuts: CutSum, rng: np.random.Generator, check: Callable[[], None]) -> Floats | None:
    """Changes of the weights, not all 0, that change no distance; None if there are none.

    A random vector is projected on the null space, by iterated regularised least squares.
    """
    n = cuts.sides.shape[1]
    heaviest = np.argsort(-cuts.weights, kind="stable")[: n * (n - 1) // 2 + 1]
    signs = signs_of(cuts.sides[heaviest])
    squares = signs.sum(axis=1) ** 2
    gram = (np.square(signs @ signs.T) - np.add.outer(squares, squares) + n * n) / 8
    solve = factorise(gram, 1e-12, check)
    change = rng.standard_normal(len(signs))
    for _ in range(12):
        check()
        change -= solve(cut_values(signs, combine(signs, change)))
        if np.abs(change).max() < 1e-7:
            return None
    full = np.zeros(len(cuts))
    full[heaviest] = change / np.abs(change).max()
    return full
