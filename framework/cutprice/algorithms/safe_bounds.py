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

from cutprice.model.columns import Columns
from cutprice.model.inequalities import Inequalities, as_matrix, entries_of, row_sums
from cutprice.model.spaces import Floats

EPSILON = 2.0**-52
# Towards a bound that is infinite, a reduced cost this small beside its terms is taken for zero.
NEGLIGIBLE = 1e-9
# The quick estimate of the round-off serves where it is this small beside the value.
_HARMLESS = 1e-10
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
        self._are_equations = bool((rows.lower == rows.upper).all())
        self._only_sides = np.where(self._has_lower, self._lower, self._upper)
        self._are_single = bool((~self._has_upper | (self._only_sides == self._upper)).all())
        self._is_small = len(rows) * size <= _MOST_DENSE_ENTRIES
        self._transposed = self.matrix.T.toarray() if self._is_small else self.matrix.T

    @functools.cached_property
    def by_coordinate(self) -> Any:
        """The transposed matrix, in compressed rows."""
        return self.matrix.T.tocsr()

    def activities(self, columns: Columns) -> Any:
        """A matrix with a row for each column, which holds that column's entries in these rows."""
        rows, by_coordinate = len(self.rows), self.by_coordinate
        if len(columns) * rows > _MOST_DENSE_ENTRIES:
            return as_matrix(columns, self.matrix.shape[1]) @ by_coordinate
        # For a few columns, SciPy's checks would take most of the time.
        starts, places = entries_of(by_coordinate.indptr, columns.indices)
        owners = (rows * np.arange(len(columns))).repeat(np.diff(starts[columns.indptr]))
        terms = columns.values.repeat(np.diff(starts)) * by_coordinate.data[places]
        table = np.bincount(owners + by_coordinate.indices[places], terms, rows * len(columns))
        used = table.nonzero()[0]
        indptr = used.searchsorted(rows * np.arange(len(columns) + 1))
        return as_matrix(Columns(0.0, indptr, used % max(rows, 1), table[used]), rows)

    def usable(self, multipliers: Floats) -> Floats:
        """The multipliers, with zero where their sign would need an infinite side."""
        if self._are_equations:
            return multipliers
        return np.minimum(np.maximum(multipliers, self._least), self._most)

    def sides(self, multipliers: Floats) -> Floats:
        """The side of each row that its usable multiplier takes."""
        return (
            self._only_sides
            if self._are_single
            else np.where(multipliers > 0, self._lower, self._upper)
        )

    def fold(self, multipliers: Floats) -> Floats:
        return self._transposed @ multipliers

    def fold_sizes(self, multipliers: Floats) -> Floats:
        """For each coordinate, the sum of the sizes of the terms of `fold`."""
        return self._sizes @ np.abs(multipliers)

    @functools.cached_property
    def _row_sizes(self) -> Floats:
        sides = np.maximum(np.abs(self._lower), np.abs(self._upper))
        return sides + row_sums(self.rows, np.abs(self.rows.values))

    @functools.cached_property
    def _sizes(self) -> Any:
        return abs(self._transposed)

    @functools.cached_property
    def _error_shares(self) -> Floats:
        return EPSILON * (np.bincount(self.rows.indices, minlength=self.matrix.shape[1]) + 2.0)

    def quick_bound(
        self,
        multipliers: Floats,
        cost: Floats,
        lower: Floats,
        upper: Floats,
        reach: float,
        total: float,
    ) -> DualBound | None:
        """`bound` with a coarse estimate of the round-off; None if that would lose much.

        No bound is larger in size than `reach`, and the sizes of the costs sum to `total`.
        """
        reduced = cost - self._transposed.dot(multipliers)
        value = multipliers.dot(self.sides(multipliers)) + reduced.dot(
            np.where(reduced > 0, lower, upper)
        )
        size = max(reach, 1.0) * (float(np.abs(multipliers).dot(self._row_sizes)) + total)
        roundoff = 2 * EPSILON * (len(multipliers) + len(cost) + 4) * size
        if roundoff <= _HARMLESS * abs(value) and roundoff < 1e-5:
            return DualBound(float(value) - roundoff, reduced, roundoff)
        return None

    def bound(self, multipliers: Floats, cost: Floats, lower: Floats, upper: Floats) -> DualBound:
        """The bound for usable multipliers. `lower` and `upper` must be finite."""
        # The costs of fixed variables may cancel exactly, so they are terms of their own.
        fixed = lower == upper
        constants, is_exact = cost[fixed] * lower[fixed], np.abs(lower[fixed]) == 1
        cost = np.where(fixed, 0.0, cost)
        reduced = cost - self.fold(multipliers)
        errors = self._error_shares * (np.abs(cost) + self.fold_sizes(multipliers))
        best = np.where(reduced > 0, lower, upper)
        doubt = np.where(np.abs(reduced) > errors, np.abs(best), np.maximum(upper, -lower))
        terms = (multipliers * self.sides(multipliers), reduced * best, constants[~is_exact])
        inexact = np.concatenate(terms)
        value = math.fsum([*inexact[inexact != 0].tolist(), *constants[is_exact].tolist()])
        roundoff = float(errors @ doubt + EPSILON * (np.abs(inexact).sum() + abs(value)))
        certain = np.sign(reduced) * np.maximum(np.abs(reduced) - errors, 0.0)
        return DualBound(value - roundoff, certain, roundoff)
