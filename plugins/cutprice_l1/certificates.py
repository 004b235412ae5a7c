"""Certificates that d is not embeddable: whole coefficients y with y·δ(S) ≤ 0 < y·d for all S."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

import cutprice
from cutprice_cutcone import CutCone
from cutprice_l1.cuts import Floats, Ints
from cutprice_l1.pricing.enumeration import heavy_cuts
from cutprice_l1.programs import TOLERANCE

LARGEST_SUM = 2**46  # of the coefficients' sizes; below it, the enumeration's sums are exact
GUESS_NODES = 200_000
SEPARATOR_SCALE = 100.0  # brings the separators' least violation down to TOLERANCE

# A solve verifies its certificate once, stoppably, and every later evaluation finds it here.
_last_verified = [b""]


@dataclass(frozen=True, eq=False)
class Certificate:
    """A symmetric matrix of whole numbers on some of the points."""

    points: Ints
    coefficients: Floats

    @classmethod
    def of(cls, coefficients: Floats) -> Certificate:
        points = np.flatnonzero(coefficients.any(axis=1))
        used = coefficients[np.ix_(points, points)]
        divisor = np.gcd.reduce(used.astype(np.int64).ravel()) if len(points) else 1
        return cls(points, used / divisor + 0.0)

    def terms(self) -> Iterator[tuple[int, int, int]]:
        for i, j in np.argwhere(np.triu(self.coefficients)).tolist():
            yield int(self.points[i]), int(self.points[j]), int(self.coefficients[i, j])

    def margin(self, distances: Floats) -> float:
        """How far some distance must move before the inequality holds."""
        total = np.vdot(self.coefficients, distances[np.ix_(self.points, self.points)])
        return float(total / (np.abs(self.coefficients).sum() or 1.0))

    def is_violated_by(self, distances: Floats) -> bool:
        """In rational arithmetic, and by more than the rounding of decimals to floats explains."""
        if abs(self.margin(distances)) > 1e-9 * distances.max():
            return self.margin(distances) > 0
        terms = [factor * Fraction(distances[i, j]) for i, j, factor in self.terms()]
        return sum(terms) * 2**52 > sum(map(abs, terms))

    def holds_for_cuts(
        self, nodes: float = math.inf, stopped: Callable[[], bool] = lambda: False
    ) -> bool:
        """Whether the inequality was proved, within the budget."""
        key = self.coefficients.tobytes()
        if not key or key == _last_verified[0] or self.is_hypermetric():
            return True
        if np.abs(self.coefficients).sum() / 2 > LARGEST_SUM:
            return False
        if not heavy_cuts(self.coefficients, 0.5, nodes=nodes, stopped=stopped).complete:
            return False
        _last_verified[0] = key
        return True

    def is_hypermetric(self) -> bool:
        """y_ij = b_i b_j with |Σb| ≤ 1, so that a cut sums to b(S) (Σb − b(S)) ≤ 0."""
        y = self.coefficients
        if len(y) < 3 or not y[1, 2] or np.abs(y).max() > 2**40:
            return False
        first = math.isqrt(max(int(y[0, 1]) * int(y[0, 2]) // int(y[1, 2]), 0))
        if not first:
            return False
        b = np.array([first, *(y[0, 1:] // first)])
        return abs(b.sum()) <= 1 and np.array_equal(np.outer(b, b) - np.diag(b * b), y)


def from_separators(distances: Floats, run: cutprice.Run) -> Certificate | None:
    """The violated inequality of fewest terms that the separators of the cut cone find."""
    space = CutCone(len(distances))
    point = distances[np.triu_indices(space.n, 1)]
    rows = list(run.separate(space, SEPARATOR_SCALE * point))
    rows.sort(key=lambda row: (len(row.indices), -abs(row.values @ point[row.indices])))
    for row in rows:
        matrix = np.zeros_like(distances)
        np.add.at(matrix, tuple(space.pairs[row.indices].T), row.values)
        matrix = (matrix + matrix.T) * np.sign(row.values @ point[row.indices])
        found = from_duals(matrix, distances, lambda: run.stopped)
        if found and found.margin(distances) > TOLERANCE:
            return found
    return None


def of_negative_type(distances: Floats) -> Certificate | None:
    """Σ b_i b_j d_ij ≤ 0 for Σb = 0, with b an eigenvector rounded as coarsely as will do."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(centring @ distances @ centring)
    if values[-1] <= TOLERANCE:
        return None
    for scale in 1.3 ** np.arange(32):
        exact = vectors[:, -1] * scale / np.abs(vectors[:, -1]).max()
        b = np.floor(exact)
        b[np.argsort(b - exact, kind="stable")[: int(-b.sum())]] += 1
        found = Certificate.of(np.outer(b, b) - np.diag(b * b))
        if found.margin(distances) > TOLERANCE and found.holds_for_cuts(GUESS_NODES):
            return found
    return None


def from_duals(duals: Floats, distances: Floats, stopped: Callable[[], bool]) -> Certificate | None:
    """Small whole coefficients near real ones that are a certificate.

    Rounding down is always valid. Rounding to nearest is sparser, so it gets a short try first.
    """
    size, wanted = np.abs(duals).max(), np.vdot(duals, distances) / np.abs(duals).sum()
    if not wanted > 0:
        return None
    enough = min(wanted / 2, 1e-3) if wanted <= TOLERANCE else max(wanted / 100, TOLERANCE)
    guesses = [(np.rint, scale, GUESS_NODES) for scale in (1, 2, 3, 4, 6)]
    for rounded, scale, nodes in guesses + [(np.floor, 2**k, math.inf) for k in range(44)]:
        found = Certificate.of(rounded(duals / size * scale))
        if found.margin(distances) > enough and found.holds_for_cuts(nodes, stopped):
            return found
        if stopped():
            break
    return None
