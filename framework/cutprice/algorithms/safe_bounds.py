"""Bounds that hold for any multipliers y of the rows, however inexact (Neumaier and Shcherbina).

c·x ≥ Σ y_i side_i + Σ min(r_j lower_j, r_j upper_j), with r = c − Aᵀy, less the round-off of
computing that. With c = 0, a positive bound shows that no point meets the rows.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.model.spaces import Floats

EPSILON = 2.0**-52
# Towards a bound that is infinite, a reduced cost this small beside its terms is taken for zero.
NEGLIGIBLE = 1e-9
# The quick estimate of the round-off serves where it is this small beside the value.
_HARMLESS = 1e-11
_MOST_DENSE_ENTRIES = 10_000


@dataclass(eq=False, slots=True)
class DualBound:
    """`value` rises by at least |reduced[j]| for each unit that x_j leaves its better bound."""

    value: float
    reduced: Floats
    roundoff: float = 0.0


class RowSystem:
    """Rows over `size` coordinates, in the forms that the bounds need."""

    def __init__(self, rows: Inequalities, size: int) -> None:
        self.rows = rows
        self.matrix = as_matrix(rows, size)
        self._has_lower, self._has_upper = np.isfinite(rows.lower), np.isfinite(rows.upper)
        self._lower = np.where(self._has_lower, rows.lower, 0.0)
        self._upper = np.where(self._has_upper, rows.upper, 0.0)
        self._most = np.where(self._has_lower, np.inf, 0.0)
        self._least = np.where(self._has_upper, -np.inf, 0.0)
        self._is_small = len(rows) * size <= _MOST_DENSE_ENTRIES
        self._transposed = self.matrix.T.toarray() if self._is_small else self.matrix.T

    @functools.cached_property
    def by_coordinate(self) -> Any:
        """The transposed matrix, in compressed rows."""
        return self.matrix.T.tocsr()

    def usable(self, multipliers: Floats) -> Floats:
        """The multipliers, with zero where their sign would need an infinite side."""
        return np.minimum(np.maximum(multipliers, self._least), self._most)

    def sides(self, multipliers: Floats) -> Floats:
        """The side of each row that its usable multiplier takes."""
        return np.where(multipliers > 0, self._lower, self._upper)

    def fold(self, multipliers: Floats) -> Floats:
        return self._transposed @ multipliers

    def fold_sizes(self, multipliers: Floats) -> Floats:
        """For each coordinate, the sum of the sizes of the terms of `fold`."""
        return self._sizes @ np.abs(multipliers)

    def fold_error(self, sizes: Floats) -> Floats:
        """The most round-off in `fold`, or in a reduced cost, whose terms have these sizes."""
        return self._error_shares * sizes

    @functools.cached_property
    def _sizes(self) -> Any:
        return abs(self._transposed)

    @functools.cached_property
    def _error_shares(self) -> Floats:
        return EPSILON * (np.bincount(self.rows.indices, minlength=self.matrix.shape[1]) + 2.0)

    def bound(self, multipliers: Floats, cost: Floats, lower: Floats, upper: Floats) -> DualBound:
        """The bound for usable multipliers. `lower` and `upper` must be finite."""
        reduced, sizes = cost - self.fold(multipliers), np.abs(cost) + self.fold_sizes(multipliers)
        terms = multipliers * self.sides(multipliers)
        best = np.where(reduced > 0, lower, upper)
        value = float(terms.sum() + reduced @ best)
        total = float(np.abs(terms).sum() + sizes @ np.maximum(upper, -lower))
        roundoff = EPSILON * (len(terms) + len(cost) + 4) * total
        if roundoff <= min(_HARMLESS * abs(value), 1e-5):
            return DualBound(value - 2 * roundoff, reduced, roundoff)
        # Whole costs of fixed variables may cancel exactly, so they are terms of their own.
        folded, errors = self.fold(multipliers), self.fold_error(sizes)
        fixed = lower == upper
        errors[fixed] = self.fold_error(self.fold_sizes(multipliers))[fixed]
        constants = cost[fixed] * lower[fixed]
        reduced[fixed] = -folded[fixed]
        doubt = np.where(np.abs(reduced) > errors, np.abs(best), np.maximum(upper, -lower))
        inexact = np.concatenate([terms, reduced * best, constants[np.abs(lower[fixed]) != 1]])
        value = math.fsum([*inexact.tolist(), *constants[np.abs(lower[fixed]) == 1].tolist()])
        roundoff = float(errors @ doubt + EPSILON * (np.abs(inexact).sum() + abs(value)))
        certain = np.sign(reduced) * np.maximum(np.abs(reduced) - errors, 0.0)
        return DualBound(value - roundoff, certain, roundoff)
