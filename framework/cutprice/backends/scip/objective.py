"""The objective as SCIP sees it: a minimisation at a scale that suits its tolerances."""

from __future__ import annotations

import math

import numpy as np

from cutprice.model.formulation import Formulation
from cutprice.search.bounds import Bounds

# An LP's value may be this much too high: absolutely, in SCIP's units, and for its size.
_LP_ABSOLUTE_ERROR = 1e-6
_LP_RELATIVE_ERROR = 1e-12
_INFINITE = 1e19


class Rescale(BaseException):
    """Pricing has shown that costs have another size than was thought: begin again with it."""

    def __init__(self, cost: float) -> None:
        self.cost = cost


class Objective:
    """Converts between SCIP's values and the run's. SCIP's cost is `cost_factor * cost`."""

    def __init__(
        self, formulation: Formulation, sign: float, bounds: Bounds, column_costs: list[float]
    ) -> None:
        blocks = formulation.structure.blocks.values()
        costs = np.concatenate([column_costs, *(block.cost for block in blocks)])
        self._largest = float(np.abs(costs).max(initial=0.0))
        self.scale = _scale(costs)
        if not self._largest and not any(block.priced for block in blocks):
            # No cost says what is small here, so the values that are known must.
            known = (formulation.offset, bounds.cutoff, bounds.dual)
            size = max((abs(value) for value in known if math.isfinite(value)), default=0.0)
            self.scale = _power_of_two(1e6 * formulation.unit / size) if size else 1.0
        self.sign = sign
        self.cost_factor = sign * self.scale
        self.unit = formulation.unit / self.scale
        self._offset = sign * formulation.offset

    def suits(self, cost: float) -> bool:
        """Whether the scale is still right once a column of this cost is known."""
        largest = max(self._largest, abs(cost)) * self.scale
        return not largest or 1e-2 <= largest <= 1e10

    def from_scip(self, value: float) -> float:
        if abs(value) >= _INFINITE:
            return math.copysign(math.inf, value)
        return self._offset + self.unit * value

    def to_scip(self, value: float) -> float:
        return min(max((value - self._offset) / self.unit, -1e20), 1e20)

    def safe_bound(self, value: float, bounds: Bounds) -> float:
        """An LP's value as a bound that may be rounded up to the next step."""
        return self.from_scip(value - _error(value) if bounds.step else value)

    def limit(self, bounds: Bounds) -> float:
        """The LP value from which a node holds nothing of interest."""
        cutoff = self.to_scip(bounds.cutoff)
        return cutoff + _error(cutoff) if bounds.step and cutoff < _INFINITE else cutoff


def _error(value: float) -> float:
    return _LP_ABSOLUTE_ERROR + _LP_RELATIVE_ERROR * abs(value)


def _scale(costs: np.ndarray) -> float:
    """A power of two that brings the largest cost near 1e4, or up to 1e8 to save the smallest."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes) or 1 <= sizes.min() <= sizes.max() <= 1e6:
        return 1.0
    wanted = min(max(1e4 / sizes.max(), 1e-2 / max(sizes.min(), 1e-280)), 1e8 / sizes.max())
    return _power_of_two(wanted)


def _power_of_two(near: float) -> float:
    return 2.0 ** round(math.log2(min(max(near, 1e-300), 1e300)))
