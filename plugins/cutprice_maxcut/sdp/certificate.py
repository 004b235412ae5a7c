"""Bounds on xᵀCx over x ∈ {±1}ⁿ that hold for any multipliers, however inexact.

If λ ≥ 0 and S = Diag(y) − C − Σ λ bbᵀ, then xᵀCx ≤ Σ y − Σ λ − xᵀSx, since (bᵀx)² ≥ 1 for odd b. So
Σ y − Σ λ + nt is a bound whenever S + tI is positive semidefinite. A Cholesky factorisation in
double precision tests that, at a tenth of the cost of an eigenvalue. A row xᵀAx ≥ r of a separator
has A and r in place of bbᵀ and 1.
"""

from __future__ import annotations

import math

import numpy as np

from cutprice_maxcut.arrays import Flag, Floats
from cutprice_maxcut.sdp.linear_rows import NO_ROWS, LinearRows
from cutprice_maxcut.sdp.pool import Pool

EPSILON = float(np.finfo(np.float64).eps)
PRECISION = 1.1  # `least_bound` finds the shift t to within this factor


class Certificate:
    """A dual solution: the multipliers λ, and the y that suits the unit rows `vectors`."""

    def __init__(
        self, cost: Floats, pool: Pool, vectors: np.ndarray, rows: LinearRows = NO_ROWS
    ) -> None:
        n = len(cost)
        pool = pool.sound()
        folded = pool.matrix(n)
        matrix, vectors = cost + folded, vectors.astype(np.float64)
        sides = extent = 0.0
        if len(rows := rows.active()):
            linear, sides, extent = rows.folded(n)
            matrix += linear
        y = np.einsum("ij,ij->i", matrix @ vectors, vectors)
        self._slack = -matrix
        self._slack.flat[:: n + 1] += y
        # Covers the sums above, and the backward error of a factorisation (Demmel's bound).
        size = np.abs(y).sum() + np.abs(cost).sum() / n + folded.trace() + extent
        self._roundoff = EPSILON * (n * n + pool.literals.size + 4 * len(rows.rows.values)) * size
        self.estimate = y.sum() - pool.multipliers.sum(dtype=np.float64) - sides + self._roundoff

    def proves(self, bound: float) -> bool:
        """Whether no x is worth more than `bound`."""
        from scipy.linalg.lapack import dpotrf

        if not bound >= self.estimate:
            return False
        n = len(self._slack)
        shifted = self._slack.copy()
        shifted.flat[:: n + 1] += (1 - EPSILON * n * n) * (bound - self.estimate) / n
        factor, failed = dpotrf(shifted.T, overwrite_a=True, clean=False)
        return not failed and math.isfinite(factor.trace())

    def least_bound(self, known: float, enough: float, stop: Flag) -> float:
        """Nearly the best bound that this proves, or the `known` one if that is better.

        Excesses over the estimate are told apart down to `enough`.
        """
        gershgorin = len(self._slack) * np.abs(self._slack).sum(axis=1).max()
        high = min(known - self.estimate, 2 * gershgorin + self._roundoff)
        low = max(enough, self._roundoff)
        if not high > 0:
            return known
        while high > PRECISION * low and not stop[0]:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if self.proves(self.estimate + middle) else (middle, high)
        return min(known, self.estimate + high)
