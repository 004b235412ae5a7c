"""From an interior solution to one with few cuts, and the test whether cuts are independent."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cutprice_l1.cuts import CutSum, Floats, Ints, combine, cut_values, signs_of
from cutprice_l1.masters.normal import columns, factorise
from cutprice_l1.masters.path import CentralPath

# In rows² · cuts: what is small beside an interior-point master, and beside a least-squares one.
MOST_WORK, MOST_WORK_AFTER_FIT = 3e10, 6e8
NEGLIGIBLE = 1e-10


def polished(path: CentralPath) -> CutSum:
    """A solution on the face that the path has converged to, with independent cuts."""
    faces = map(path.on_face, (1.0, 1e-3, 1e-6))
    cuts = next((face for face in faces if face is not None), path.cuts)
    costs = path.program.reduced_costs(cuts.sides, path.fixed_duals)
    if len(path.target) ** 2 * len(cuts) <= MOST_WORK:
        cuts = _pivoted(cuts, path.pairs, costs, path.check)
    return _significant(cuts)


def thinned(cuts: CutSum, check: Callable[[], None]) -> CutSum:
    """The same distances from independent cuts out of these, where that takes a moment only."""
    pairs = np.triu_indices(cuts.sides.shape[1], 1)
    if len(pairs[0]) ** 2 * len(cuts) <= MOST_WORK_AFTER_FIT:
        cuts = _pivoted(cuts, pairs, np.zeros(len(cuts)), check)
    return _significant(cuts)


def _significant(cuts: CutSum) -> CutSum:
    order = np.argsort(cuts.weights, kind="stable")
    heavy = np.sort(order[np.cumsum(cuts.weights[order]) > NEGLIGIBLE])
    return CutSum(cuts.sides[heavy], cuts.weights[heavy])


def _pivoted(
    cuts: CutSum, pairs: tuple[Ints, Ints], costs: Floats, check: Callable[[], None]
) -> CutSum:
    """The same distances on `pairs` from a basis of the cuts, at no higher cost (Carathéodory)."""
    from scipy.linalg import lu, lu_factor, lu_solve
    from scipy.linalg.blas import dger
    from scipy.linalg.lapack import dpstrf

    if len(cuts) < 2:
        return cuts
    full, weights = columns(cuts.sides, pairs), cuts.weights.copy()
    _, pivots, rows, _ = dpstrf(full.T @ full, tol=1e-8)
    if rows >= len(cuts):
        return cuts
    matrix = full[:, pivots[:rows] - 1]
    check()
    places = lu(matrix * np.maximum(weights, 1e-6)[:, None] ** 0.5, p_indices=True)[0]
    basis, others = np.split(np.argsort(places), [rows])
    for block in np.array_split(others[np.argsort(weights[others])], len(others) // 256 + 1):
        check()
        tableau = np.asfortranarray(lu_solve(lu_factor(matrix[basis].T), matrix[block].T))
        for place, cut in enumerate(block):
            column = tableau[:, place].copy()
            # The cut's weight goes down, unless it pays to raise it.
            sign = 1.0 if costs[cut] - costs[basis] @ column < -1e-9 else -1.0
            falling = sign * column > 1e-9
            limits = np.where(falling, weights[basis] / np.maximum(sign * column, 1e-9), np.inf)
            leaving = int(limits.argmin())
            step = min(limits[leaving], weights[cut]) if sign < 0 else limits[leaving]
            weights[basis] = np.maximum(weights[basis] - sign * step * column, 0.0)
            weights[cut] += sign * step
            if weights[cut] > 0:
                weights[basis[leaving]], basis[leaving] = 0.0, cut
                row = tableau[leaving, place:] / column[leaving]
                column[leaving] -= 1
                dger(-1.0, column, row, a=tableau[:, place:], overwrite_a=True)
    if np.abs((weights - cuts.weights) @ full).max() > NEGLIGIBLE:
        return cuts
    return CutSum(cuts.sides, weights)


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
