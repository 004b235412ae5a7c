"""Dense normal equations, built and factorised in blocks so that a stop is noticed in time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import cutprice
from cutprice_l1.cuts import Floats, Ints, Sides

BLOCK = 768


def columns(sides: Sides, pairs: tuple[Ints, Ints], factors: Floats | None = None) -> Floats:
    """One row per cut: its semimetric on `pairs`, times its factor."""
    matrix = np.empty((len(sides), len(pairs[0])))
    first, second = (np.ascontiguousarray(ends, dtype=np.uint32) for ends in pairs)
    factors = np.ones(len(sides)) if factors is None else factors
    _fill(np.ascontiguousarray(sides, dtype=float), first, second, factors, matrix)
    return matrix


@cutprice.kernel(fastmath=True)
def _fill(
    sides: Floats, first: np.ndarray, second: np.ndarray, factors: Floats, matrix: Floats
) -> None:
    for cut in range(len(sides)):
        side, factor, row = sides[cut], factors[cut], matrix[cut]
        for pair in range(len(first)):
            row[pair] = factor * abs(side[first[pair]] - side[second[pair]])


def normal_matrix(
    sides: Sides, pairs: tuple[Ints, Ints], weights: Floats, check: Callable[[], None]
) -> Floats:
    """The lower triangle of Σ weights[t] · δ(t) δ(t)ᵀ."""
    from scipy.linalg.blas import dsyrk

    rows = len(pairs[0])
    matrix = np.zeros((rows, rows), order="F")
    step = int(np.clip(3e9 / rows**2, 32, BLOCK))
    for start in range(0, len(sides), step):
        check()
        part = columns(sides[start : start + step], pairs, np.sqrt(weights[start : start + step]))
        matrix = dsyrk(1.0, part.T, beta=1.0, c=matrix, lower=True, overwrite_c=True)
    return matrix


def factorise(
    matrix: Floats, ridge: float, check: Callable[[], None]
) -> Callable[[Floats], Floats]:
    """A solver for a semidefinite matrix, given by its lower triangle.

    The diagonal is raised by the fraction `ridge`, and by more if rounding errors ask for it.
    """
    from scipy.linalg import LinAlgError, cho_solve

    while True:
        factor = np.array(matrix, order="F")
        factor[np.diag_indices_from(factor)] *= 1 + ridge
        try:
            _cholesky(factor, check)
        except LinAlgError:
            if ridge > 1:
                raise
            ridge *= 30
        else:
            return lambda vector: cho_solve((factor, True), vector, check_finite=False)


def _cholesky(matrix: Floats, check: Callable[[], None]) -> None:
    from scipy.linalg import cholesky, solve_triangular

    size = len(matrix)
    step = size if size <= 3 * BLOCK else BLOCK // 3
    for start in range(0, size, step):
        check()
        end = start + step
        if start:
            matrix[start:, start:end] -= matrix[start:, :start] @ matrix[start:end, :start].T
        corner = cholesky(matrix[start:end, start:end], lower=True, check_finite=False)
        matrix[start:end, start:end] = corner
        if end < size:
            below = matrix[end:, start:end].T
            matrix[end:, start:end] = solve_triangular(
                corner, below, lower=True, check_finite=False
            ).T
