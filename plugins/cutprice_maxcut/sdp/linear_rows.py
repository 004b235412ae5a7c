"""The inequalities Σ c_ij X_ij ≥ r that separators give, and their multipliers.

X_ij is 1 − 2 y_ij for a point y of the cut polytope.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice_maxcut.arrays import Floats, Ints
from cutprice_maxcut.sdp.pool import Singles

SHIFT = 12  # an entry's index is (i << SHIFT) + j
LENGTH = 2 * math.sqrt(3)  # that of a triangle's row in the pool, so that the penalties fit
TIGHT = 1e-9


@dataclass(frozen=True, eq=False)
class LinearRows:
    """`rows` have only lower sides. An entry may lie on the diagonal, where X is 1."""

    rows: cutprice.Inequalities
    multipliers: Singles

    @classmethod
    def of_cuts(cls, cuts: cutprice.Inequalities, pairs: Ints) -> LinearRows:
        """From inequalities with one coordinate for each of `pairs`."""
        above, below = (np.flatnonzero(np.isfinite(side)) for side in (cuts.upper, cuts.lower))
        cuts = cuts.take(np.concatenate([above, below]))
        signs = np.where(np.arange(len(cuts)) < len(above), 1.0, -1.0)
        sides = np.where(signs > 0, cuts.upper, cuts.lower)
        lengths = np.sqrt(_sums(cuts, cuts.values**2))
        factors = signs * LENGTH / np.where(lengths > 0, lengths, 1.0)
        rows = cutprice.Inequalities(
            cuts.indptr,
            pairs[cuts.indices] @ [1 << SHIFT, 1],
            cuts.values * factors[_owners(cuts)],
            factors * (_sums(cuts, cuts.values) - 2 * sides),
        )
        return cls(rows, np.zeros(len(rows), np.float32))

    def __len__(self) -> int:
        return len(self.multipliers)

    @property
    def nbytes(self) -> int:
        return 28 * (len(self.rows.indices) + len(self))

    @functools.cached_property
    def compressed(self) -> tuple[Ints, Ints, Ints, Singles, Singles]:
        """The rows' starts, the two points and the coefficient of each entry, and the sides."""
        rows = self.rows
        first, second = np.divmod(rows.indices, 1 << SHIFT)
        values, sides = rows.values.astype(np.float32), rows.lower.astype(np.float32)
        return rows.indptr, first, second, values, sides

    def active(self) -> LinearRows:
        """The rows with 0 < λ < ∞, on which a bound may rest."""
        return self._take((self.multipliers > 0) & (self.multipliers < np.inf))

    def extended(self, new: LinearRows) -> LinearRows:
        """With those of the new rows that differ from the others."""
        rows = cutprice.Inequalities.of([self.rows, new.rows])
        joined = LinearRows(rows, np.concatenate([self.multipliers, new.multipliers]))
        # The slack at an irregular X is a hash that ignores the order and form of the entries.
        keys = joined._slacks(np.sin(np.arange(1 << SHIFT) ** 2 + 1.0)).round(11)
        is_first = np.arange(len(joined)) < len(self)
        is_first[np.unique(keys, return_index=True)[1]] = True
        return joined._take(is_first)

    def contracted(self, group: Ints, sign: Ints) -> LinearRows:
        """With x_i replaced by `sign[i] * x[group[i]]`. Nothing is summed, so this is exact."""
        if not len(self):
            return self
        rows, (_, i, j, _, _) = self.rows, self.compressed
        indices, values = (group[i] << SHIFT) + group[j], rows.values * sign[i] * sign[j]
        moved = cutprice.Inequalities(rows.indptr, indices, values, rows.lower)
        return LinearRows(moved, self.multipliers)

    def tight_at(self, spins: Floats) -> LinearRows:
        """The rows that a cut, given as ±1 per point, meets with equality."""
        return self._take(self._slacks(spins) < TIGHT) if len(self) else self

    def folded(self, n: int) -> tuple[Floats, float, float]:
        """Σ λA for the rows' symmetric matrices A, Σ λr, and a bound on the terms in both."""
        rows, (_, i, j, _, _) = self.rows, self.compressed
        multipliers = self.multipliers.astype(np.float64)
        entries = rows.values * multipliers[_owners(rows)]
        half = np.bincount(i * n + j, entries / 2, n * n).astype(np.float64).reshape(n, n)
        size = np.abs(entries).sum() + multipliers @ np.abs(rows.lower)
        return half + half.T, float(multipliers @ rows.lower), float(size)

    def _slacks(self, x: Floats) -> Floats:
        """At X = xxᵀ, with 1 on the diagonal."""
        _, i, j, _, _ = self.compressed
        entries = self.rows.values * np.where(i == j, 1.0, x[i] * x[j])
        return _sums(self.rows, entries) - self.rows.lower

    def _take(self, kept: np.ndarray) -> LinearRows:
        if kept.all():
            return self
        return LinearRows(self.rows.take(np.flatnonzero(kept)), self.multipliers[kept])


NO_ROWS = LinearRows(cutprice.Inequalities(), np.zeros(0, np.float32))


def _owners(rows: cutprice.Inequalities) -> Ints:
    return np.arange(len(rows)).repeat(np.diff(rows.indptr))


def _sums(rows: cutprice.Inequalities, entries: Floats) -> Floats:
    return np.bincount(_owners(rows), entries, len(rows)).astype(np.float64)
