"""Spectral bounds for the nodes of the enumeration.

For signs x, any diagonal U and any θ that makes W + U + θI positive definite,

    ½ xᵀWx + hᵀx ≥ −½ hᵀ(W + U + θI)⁻¹h − ½ tr(U + θI).

The points are fixed in one order, so each depth has one W. Its U and eigenvectors are computed
once, and a node only chooses θ.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_l1.cuts import Floats

EIGENVALUE_ERROR = 1e-12  # relative to the largest; lowering them all by this keeps bounds valid
SWEEPS = 12
NEWTON_STEPS = 3


class Spectra(NamedTuple):
    """Per depth: W + U = V diag(values) Vᵀ with least value 0, the trace of U, and a recent θ."""

    vectors: Floats
    values: Floats
    traces: Floats
    shifts: Floats

    @classmethod
    def of(cls, weights: Floats, depths: int) -> Spectra:
        n = len(weights)
        spectra = cls(np.zeros((depths, n, n)), np.zeros((depths, n)), *np.zeros((2, depths)))
        units = np.eye(n)
        for depth in range(depths - 1, 0, -1):
            free = n - depth
            diagonal = np.zeros(free)
            _relax(weights, units, depth, diagonal)
            values, vectors = np.linalg.eigh(weights[depth:, depth:] + np.diag(diagonal))
            spread = max(np.abs(values).max(), 1e-9 * np.abs(weights).max())
            spectra.vectors[depth, :free, :free] = vectors.T
            spectra.values[depth, :free] = values - values[0]
            spectra.traces[depth] = diagonal.sum() + free * (EIGENVALUE_ERROR * spread - values[0])
            spectra.shifts[depth] = 0.05 * spread
        return spectra


@cutprice.kernel(fastmath=True)
def _relax(weights: Floats, units: Floats, depth: int, diagonal: Floats) -> None:
    """The U that is best on average over the signs of the fixed points.

    It is the dual of the semidefinite relaxation in which those points are orthogonal.
    """
    n = len(weights)
    pull = np.empty(n)
    for _ in range(SWEEPS):
        for point in range(depth, n):
            for axis in range(n):
                pull[axis] = 0.0
            for other in range(n):
                for axis in range(n):
                    pull[axis] += weights[point, other] * units[other, axis]
            length = 0.0
            for axis in range(n):
                length += pull[axis] * pull[axis]
            length = np.sqrt(length)
            diagonal[point - depth] = length
            if length > 0:
                for axis in range(n):
                    units[point, axis] = -pull[axis] / length


@cutprice.kernel(fastmath=True, error_model="numpy")
def reaches(
    vectors: Floats,
    values: Floats,
    traces: Floats,
    shifts: Floats,
    fields: Floats,
    depth: int,
    needed: float,
    squares: Floats,
) -> bool:
    """Whether the bound for the free points, under the fields of this depth, is `needed`."""
    first = np.uint64(depth)
    free = np.uint64(fields.shape[1] - depth)
    for row in range(free):
        product = 0.0
        for point in range(free):
            product += vectors[first, row, point] * fields[first, first + point]
        squares[row] = product * product
    shift = shifts[first]
    for _ in range(NEWTON_STEPS):
        value = slope = curvature = 0.0
        for row in range(free):
            inverse = 1.0 / (values[first, row] + shift)
            term = squares[row] * inverse
            value += term
            slope += term * inverse
            curvature += term * inverse * inverse
        lacking = needed + 0.5 * (value + shift * free + traces[first])
        if lacking <= 0:
            return True
        # Newton's step on the secular equation; it stops where the step cannot close the gap.
        step = slope / (curvature + 1e-300) * (np.sqrt(slope / free) - 1.0)
        step = max(step, -0.9 * shift) if slope > 0 else -0.99 * shift
        if 0.5 * (slope - free) * step < lacking:
            break
        shift += step
    shifts[first] = max(shift, 1e-4 * values[first, free - np.uint64(1)], 1e-30)
    return False
