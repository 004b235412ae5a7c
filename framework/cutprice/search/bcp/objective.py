"""The formulation's objective: its values beside the run's, and its scale in the LP.

No bound rests on the scale. Costs far above those in use are cut short in the LP only, so they
cannot drown the others in its tolerances.
"""

from __future__ import annotations

import math

import numpy as np

from cutprice.algorithms.safe_bounds import EPSILON
from cutprice.model.formulation import Formulation
from cutprice.model.spaces import Floats
from cutprice.search.bcp.coordinates import Coordinates
from cutprice.search.bounds import RELATIVE_TOLERANCE, Bounds

# Sizes in the LP: of the largest cost in use, and of the largest that is not cut short.
_USUAL, _CAP, _HIGHEST_CAP = 1e4, 1e8, 1e14
_WIDE = 1e8


class Objective:
    """A value of the formulation is `cost @ point`, with the costs of a minimisation."""

    def __init__(self, formulation: Formulation, sign: float, coordinates: Coordinates) -> None:
        self.unit = formulation.unit
        self._offset = sign * formulation.offset
        cost = coordinates.cost
        # Then so is every value, and a bound can be rounded up.
        self._is_whole = not coordinates.priced.any() and bool(
            (cost == np.rint(cost)).all() and coordinates.integer[cost != 0].all()
        )
        self.scale, self._cap = 1.0, _CAP
        self.smallest, self._largest = math.inf, 0.0
        self.observe(cost)

    @property
    def is_wide(self) -> bool:
        """Whether no one scale suits all costs."""
        return self._largest > _WIDE * self.smallest

    def to_run(self, value: float) -> float:
        return self._offset + self.unit * value

    def bound(self, value: float) -> float:
        """The run's bound from one on the formulation's value."""
        if not math.isfinite(value):
            return value
        scaled = self.unit * (math.ceil(value) if self._is_whole else value)
        size = abs(self._offset) + abs(scaled)
        is_exact = self._is_whole and size < 2**52 and not (self._offset % 1 or self.unit % 1)
        return self._offset + scaled - (0.0 if is_exact else EPSILON * size)

    def cutoff(self, bounds: Bounds) -> float:
        """The run's cutoff. Near zero, 1e-9 of the incumbent would be below any round-off."""
        if bounds.step or not bounds.has_incumbent or not self._largest:
            return bounds.cutoff
        return min(bounds.cutoff, bounds.primal - RELATIVE_TOLERANCE * self.unit * self.smallest)

    def limit(self, cutoff: float) -> float:
        """The formulation's value from which `bound` reaches the cutoff."""
        if not math.isfinite(cutoff):
            return cutoff
        margin = 4 * EPSILON * (abs(cutoff) + abs(self._offset))
        limit = (cutoff - self._offset + margin) / self.unit
        return (
            min(limit, math.ceil(limit) - 0.999) if self._is_whole and abs(limit) < 1e12 else limit
        )

    def in_lp(self, costs: Floats) -> Floats:
        return np.minimum(np.maximum(costs * self.scale, -self._cap), self._cap)

    def observe(self, costs: Floats) -> None:
        """Take note of more costs, which may change the scale."""
        sizes = np.abs(costs[costs != 0])
        if not len(sizes):
            return
        is_first = not self._largest
        self.smallest = min(self.smallest, float(sizes.min()))
        self._largest = max(self._largest, float(sizes.max()))
        if self.is_wide:
            self.scale = _power_of_two(_USUAL / np.median(sizes)) if is_first else self.scale
        elif not 1e-2 <= self.smallest * self.scale <= self._largest * self.scale <= 1e7 or (
            self._largest * self.scale < 1
        ):
            self.scale = _power_of_two(max(_USUAL / self._largest, 0.1 / self.smallest))
            self.scale = min(self.scale, _power_of_two(_CAP / 10 / self._largest))

    def adapt(self, used: float, again: bool) -> None:
        """Suit the scale to the largest cost that the LP's point pays; `again` in one solve."""
        if used and not 1 <= used * self.scale <= self._cap:
            self.scale = _power_of_two(_USUAL / used)
            self._cap = min(100 * self._cap, _HIGHEST_CAP) if again else self._cap


def _power_of_two(near: float) -> float:
    return 2.0 ** round(math.log2(min(max(near, 1e-300), 1e300)))
