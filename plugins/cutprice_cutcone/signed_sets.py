"""Inequalities that are given by a set of points and a sign for each.

With b_i = ±1 on an odd number of points, every cut d satisfies

    Σ_{i<j} b_i b_j d_ij ≤ ((Σ b)² − 1) / 4,

which reads bᵀXb ≥ 1 in X = 1 − 2d. Three points give the triangle inequalities, five the
pentagonal and seven the heptagonal ones. Only those with Σ b = ±1 hold in the cut cone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cutprice

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class SignedSets:
    """Violated inequalities Σ_{i<j} b_i b_j d_ij ≤ ((Σ b)² − 1) / 4, the most violated first.

    Each row of `points` ascends, and the same row of `signs` holds its b, with Σ b > 0.
    """

    points: Ints
    signs: Ints
    violation: Floats

    def __len__(self) -> int:
        return len(self.violation)

    @property
    def upper(self) -> Floats:
        """The right-hand sides."""
        return (self.signs.sum(axis=1) ** 2 - 1) / 4


def most_violated(points: Ints, signs: Ints, violation: Floats, limit: int) -> SignedSets:
    """Bring sets into their canonical form, and keep the best `limit` different ones."""
    ascending = np.argsort(points, axis=1)
    points = np.take_along_axis(points, ascending, axis=1)
    signs = np.take_along_axis(signs, ascending, axis=1) * np.sign(signs.sum(axis=1))[:, None]
    keys = np.ascontiguousarray(2 * points + (signs > 0), dtype=np.int32)
    _, first = np.unique(keys.view(f"V{4 * keys.shape[1]}").ravel(), return_index=True)
    first.sort()
    best = first[np.argsort(-violation[first], kind="stable")[:limit]]
    return SignedSets(points[best], signs[best], violation[best])


def square_matrix(distances: ArrayLike) -> Floats:
    matrix = np.require(distances, np.float64, ["C", "W"])
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the distances must be a square matrix, not of shape {matrix.shape}")
    return matrix


def check_limit(limit: int) -> None:
    if limit < 1:
        raise ValueError(f"the limit must be at least 1, not {limit}")


@cutprice.kernel
def admit(violations: Floats, slots: Ints, violation: float) -> int:
    """Replace the weakest entry of a min-heap, and return the slot that the new one takes over."""
    slot = slots[0]
    at = 0
    while True:
        child = 2 * at + 1
        if child + 1 < len(slots) and violations[child + 1] < violations[child]:
            child += 1
        if child >= len(slots) or violations[child] >= violation:
            break
        violations[at], slots[at] = violations[child], slots[child]
        at = child
    violations[at], slots[at] = violation, slot
    return slot


class Shortlist:
    """The arrays in which a kernel keeps the most violated sets that it has met, with `admit`."""

    def __init__(self, limit: int, size: int, tolerance: float) -> None:
        self._tolerance = tolerance
        self.violations = np.full(limit, float(tolerance))
        self.slots = np.arange(limit, dtype=np.int64)
        self.points = np.empty((limit, size), dtype=np.int64)
        self.signs = np.empty((limit, size), dtype=np.int64)

    def arrays(self) -> tuple[Floats, Ints, Ints, Ints]:
        return self.violations, self.slots, self.points, self.signs

    def sets(self) -> SignedSets:
        filled = self.violations > self._tolerance
        slots = self.slots[filled]
        return most_violated(
            self.points[slots], self.signs[slots], self.violations[filled], len(self.slots)
        )
