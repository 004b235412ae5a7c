"""Ascent on a Lagrangian function along the mean of its recent subgradients (Barahona and Anbil).

The step has a length of its own, which grows after a success and shrinks after some failures, so
no estimate of the optimum is needed.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from cutprice.model.spaces import Floats

_GROWTH, _SHRINKAGE, _PATIENCE = 1.3, 0.7, 5
# Of the newest subgradient in the mean.
_MOST_WEIGHT = 0.2


class Volume:
    """`centre` is the best point so far. `usable` projects a point onto the multipliers' signs."""

    def __init__(self, start: Floats, step: float, usable: Callable[[Floats], Floats]) -> None:
        self.centre, self.value, self.step = start, -math.inf, step
        self._usable = usable
        self._direction = np.zeros(len(start))
        self._failures = 0

    def trial(self) -> Floats:
        tiny = 1e-6 * self.step / (np.linalg.norm(self._direction) or 1.0)
        free = self._usable(self.centre + tiny * self._direction) - self.centre
        return self._usable(self.centre + self.step / (np.linalg.norm(free) or 1.0) * free)

    def observe(self, point: Floats, value: float, subgradient: Floats) -> None:
        change = subgradient - self._direction
        shortest = float(-(self._direction @ change) / (change @ change or 1.0))
        weight = min(max(shortest, _MOST_WEIGHT / 10), _MOST_WEIGHT)
        goes_on = subgradient @ self._direction > 0
        self._direction = self._direction + (weight if self.value > -math.inf else 1.0) * change
        if value > self.value:
            self.centre, self.value, self._failures = point, value, 0
            self.step *= _GROWTH if goes_on else 1.0
        else:
            self._failures += 1
            self.step *= _SHRINKAGE if self._failures % _PATIENCE == 0 else 1.0
