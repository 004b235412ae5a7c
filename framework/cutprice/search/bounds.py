"""The arithmetic of incumbents and bounds, always as a minimisation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

# Objective values this close, relative to their size, count as equal.
RELATIVE_TOLERANCE = 1e-9
# A solution this far below a proven bound shows that the bound was wrong.
CONTRADICTION = 1e-6
# A computed bound may be too high by this much of a step plus this much of its own size.
STEP_MARGIN = 1e-3
ROUNDOFF = 1e-13


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """|objective - bound| / |objective|, where that is a number."""
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    gap = abs(objective - bound) / abs(objective) if objective else math.inf
    return gap if math.isfinite(gap) else None


@dataclass
class Bounds:
    """The incumbent's value and the best proven bound. Only values below `limit` are of interest.

    For a part of a larger instance, `shift` is what the rest adds to its value.
    """

    step: float = 0.0
    tolerance: float = 0.0
    limit: float = math.inf
    shift: float = 0.0
    primal: float = math.inf
    dual: float = -math.inf
    incumbent: Any = None

    @property
    def has_incumbent(self) -> bool:
        return self.primal < math.inf

    @property
    def cutoff(self) -> float:
        """A subproblem with a bound of at least this holds nothing of interest."""
        if not self.has_incumbent:
            return self.limit
        slack = self.step - self._margin(self.primal) if self.step else self._slack(self.primal)
        return min(self.primal - slack, self.limit)

    @property
    def closed(self) -> bool:
        return self.dual >= min(self.cutoff, self.primal)

    def inherited_limit(self, lifted: float) -> float:
        """The limit for a transformed instance, whose best solution is worth `lifted` here.

        An incumbent that did not come from there, such as a start, can serve it only as a limit.
        """
        return self.cutoff if self.primal < lifted else self.limit

    def rounded(self, bound: float) -> float:
        """The next objective value at or above a computed bound."""
        if not self.step or not math.isfinite(bound):
            return bound
        return math.ceil((bound - self._margin(bound)) / self.step) * self.step

    def contradicts(self, value: float) -> bool:
        """Whether a solution of this value disproves the bound."""
        allowed = max(self.tolerance, CONTRADICTION * max(abs(value), 1.0))
        return value < self.dual - allowed

    def ties(self, value: float) -> bool:
        return value <= self.primal + self._slack(value)

    def improve(self, value: float, solution: Any) -> None:
        self.primal, self.incumbent = value, solution
        self.dual = min(self.dual, value)

    def raise_bound(self, bound: float) -> bool:
        bound = min(self.rounded(bound), self.primal, self.limit)
        if not self.step and self.has_incumbent:
            near = self.primal - bound <= self._negligible(self.primal)
            bound = self.primal if near else bound
        if not bound > self.dual:
            return False
        self.dual = bound
        return True

    def _margin(self, value: float) -> float:
        return STEP_MARGIN * self.step + ROUNDOFF * abs(value)

    def _slack(self, value: float) -> float:
        return max(self.tolerance, self._negligible(value))

    def _negligible(self, value: float) -> float:
        return RELATIVE_TOLERANCE * min(abs(value), abs(value + self.shift))
