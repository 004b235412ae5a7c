"""The first-order engine: `ProximalLP` as a `LinearProgram`, with its step and its verdicts."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from cutprice.algorithms.lp import LpStatus, Mask
from cutprice.algorithms.proximal_lp import ProximalLP
from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.model.spaces import Floats, Integers

# Steps are for costs of mean size 1.
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 5.0, 1e-3, 1e9
# A precise solve gives up after so many sweeps, and judges its progress after so many.
_MOST_SWEEPS, _PRECISE_SWEEPS = 20_000, 150
_SWEEPS_PER_CENTRE, _MOST_PER_CENTRE = 3, 25
_FEASIBLE, _GAP, _DUAL_FEASIBLE = 1e-8, 1e-10, 1e-7
# A ray must beat this share of its terms, and miss an endless column by less than that.
_RAY_MARGIN, _RAY_ERROR = 1e-6, 1e-9


class Residuals(NamedTuple):
    """The point's cost exceeds the dual `value` by at most the two lags."""

    value: float
    violation: float
    # Σ |y| times the distance of the row from its side.
    row_lag: float
    # Σ |r| times the distance of the column from its better bound.
    column_lag: float
    # The largest reduced cost towards an infinite bound.
    endless: float


class FirstOrder(ProximalLP):
    """A solve is `sweeps` sweeps, and OPTIMAL however far they lead: `is_rough` tells.

    While `precise` is set, a solve reaches the simplex's tolerances or is FAILED. The duals are
    multipliers of the right signs in any case. An iteration is a sweep.
    """

    def __init__(self, sweeps: int) -> None:
        super().__init__(())
        self.sweeps, self.iterations = sweeps, 0
        self.precise, self.is_rough = False, True
        self._relative_step = _FIRST_STEP
        self._stop = np.zeros(1, np.uint8)
        self._value, self._ray = -math.inf, np.zeros(0)

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, matrix: Any) -> None:
        from scipy import sparse

        if len(self.rows):
            parts = [as_matrix(self.rows, len(self.cost)), matrix.T.tocsr()]
            self.rows = _as_rows(sparse.hstack(parts, "csr"), self.rows.lower, self.rows.upper)
        self.cost = np.concatenate([self.cost, cost])
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.point = np.append(self.point, np.zeros(len(cost)).clip(lower, upper))

    def add_rows(self, lower: Floats, upper: Floats, matrix: Any) -> None:
        self.add(_as_rows(matrix, lower, upper))

    def remove_columns(self, removed: Mask) -> None:
        kept = np.flatnonzero(~removed)
        matrix = as_matrix(self.rows, len(self.cost))[:, kept]
        self.rows = _as_rows(matrix, self.rows.lower, self.rows.upper)
        self.cost, self.point = self.cost[kept], self.point[kept]
        self.lower, self.upper = self.lower[kept], self.upper[kept]

    def remove_rows(self, removed: Mask) -> None:
        self.keep(np.flatnonzero(~removed))

    def set_costs(self, columns: Integers, cost: Floats) -> None:
        if len(columns) == len(self.cost) and self.cost.any():  # a change of scale
            self.multipliers = self.multipliers * (np.abs(cost).sum() / np.abs(self.cost).sum())
        self.cost[columns] = cost

    def set_bounds(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        self.lower[columns], self.upper[columns] = lower, upper

    def solve(self, limit: float = math.inf, iterations: int | None = None) -> LpStatus:
        sizes = np.abs(self.cost[self.lower < self.upper])
        unit = float(sizes.sum() / max(np.count_nonzero(sizes), 1)) or 1.0
        most = iterations or (_MOST_SWEEPS if self.precise else self.sweeps)
        sweeps = min(most, _PRECISE_SWEEPS if self.precise else self.sweeps)
        start, self.is_rough = (self.point, self.multipliers), True
        self._sweeps_per_centre, least_lag = _SWEEPS_PER_CENTRE, math.inf
        for _ in range(most // sweeps):
            before, self.step = self.multipliers, self._relative_step / unit
            self.iterate(sweeps, self._stop, limit + _GAP * (abs(limit) + unit))
            self.iterations += sweeps
            residuals = self._residuals()
            self._value = residuals.value
            if self._stop[0]:
                return LpStatus.UNFINISHED
            if self._has_converged(residuals, unit):
                self.is_rough = False
                return LpStatus.OPTIMAL
            # Below a finite limit, the bound of an LP without a point soon passes that instead.
            is_suspect = residuals.violation > _FEASIBLE and (self.precise or limit == math.inf)
            if is_suspect and self._is_ray(self.multipliers - before):
                # Multipliers that have run off along a ray would be a bad start.
                self.point, self.multipliers = start
                return LpStatus.INFEASIBLE
            if residuals.value >= limit and not residuals.endless:
                return LpStatus.CUT_OFF
            self._adapt_step(residuals, unit)
            # A centre that moves on too soon can make the iterates circle for ever.
            if (lag := residuals.row_lag + residuals.column_lag) > least_lag:
                self._sweeps_per_centre = min(2 * self._sweeps_per_centre, _MOST_PER_CENTRE)
            least_lag = min(least_lag, lag)
        return LpStatus.FAILED if self.precise and not iterations else LpStatus.OPTIMAL

    def solution(self) -> tuple[float, Floats, Floats]:
        return self._value, self.point, self.multipliers

    def farkas(self) -> Floats:
        return self._ray

    def idle(self) -> tuple[Mask, Mask]:
        return self.point <= self.lower, self.multipliers == 0

    def state(self) -> tuple[np.ndarray, np.ndarray]:
        return self.point.astype(np.float32), self.multipliers.astype(np.float32)

    def restore(self, columns: np.ndarray, rows: np.ndarray) -> None:
        if columns.dtype.kind != "f":
            return
        self.point, self.multipliers = columns.astype(np.float64), rows.astype(np.float64)
        self._relative_step = _FIRST_STEP

    def sharpen(self) -> None:
        self.precise = True

    def interrupt(self, stop: bool = True) -> None:
        self._stop[0] = stop

    def _residuals(self) -> Residuals:
        activity, reduced, y = self.activities(), self.reduced_costs(), self.multipliers
        violation = np.maximum(self.rows.lower - activity, activity - self.rows.upper)
        sides = np.where(y > 0, self.rows.lower, np.where(y < 0, self.rows.upper, activity))
        best = np.where(reduced > 0, self.lower, self.upper)
        endless = np.isinf(best)
        ahead = np.where(endless, np.where(reduced > 0, -1.0, 1.0), best - self.point)
        return Residuals(
            float(y @ sides + reduced @ np.where(endless, self.point, best)),
            float(violation.max(initial=0.0)),
            float(np.abs(y) @ np.abs(sides - activity)),
            -float(reduced @ ahead),
            float(np.abs(reduced[endless]).max(initial=0.0)),
        )

    def _has_converged(self, residuals: Residuals, unit: float) -> bool:
        return (
            residuals.violation <= _FEASIBLE
            and residuals.endless <= min(_DUAL_FEASIBLE, _GAP * unit)
            and residuals.row_lag + residuals.column_lag <= _GAP * (abs(residuals.value) + unit)
        )

    def _is_ray(self, direction: Floats) -> bool:
        """Whether the multipliers' last move shows that no point meets the rows."""
        sides = np.where(direction > 0, self.rows.lower, self.rows.upper)
        usable = np.isfinite(sides)
        ray = self._ray = direction * usable
        terms, folded = ray[usable] * sides[usable], self.fold(ray)
        most = np.where(folded > 0, self.upper, self.lower)
        endless = np.isinf(most)
        if (np.abs(folded[endless]) > _RAY_ERROR * np.abs(ray).max(initial=0.0)).any():
            return False
        reached = folded[~endless] * most[~endless]
        size = np.abs(terms).sum() + np.abs(reached).sum()
        return bool(terms.sum() - reached.sum() > _RAY_MARGIN * size)

    def _adapt_step(self, residuals: Residuals, unit: float) -> None:
        """Keep the two lags in balance. New cuts swell the rows' lag, and must not shorten it."""
        tiny = _GAP * unit * 1e-6
        row_lag = residuals.row_lag + unit * residuals.violation
        ratio = (residuals.column_lag + tiny) / (row_lag + tiny)
        step = self._relative_step * min(max(ratio**0.3, 0.5), 8.0)
        shortest = _SHORTEST_STEP if self.precise else _FIRST_STEP
        self._relative_step = min(max(step, shortest), _LONGEST_STEP)


def _as_rows(matrix: Any, lower: Floats, upper: Floats) -> Inequalities:
    return Inequalities(matrix.indptr, matrix.indices, matrix.data, lower, upper)
