"""Dual smoothing: price at w * centre + (1 - w) * duals (Wentges; Neame without a bound).

A misprice is a smoothed round that gives no column of use to the master. The weight then falls
within the round, to end at the true duals, so smoothing never changes the result.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from cutprice.model.spaces import Floats

_MOST_WEIGHT = 0.9
_GROWTH = 0.1
_SHRINKAGE = 0.7


class Smoother:
    """The stability centre of one node, and a weight that adapts over the whole search."""

    def __init__(self, mode: str, weight: float) -> None:
        self.weight = 0.0 if mode == "off" else weight
        self._adapts = mode == "auto"
        self.restart()

    def restart(self, centre: Floats | None = None) -> None:
        """Forget the centre's bound, which no longer holds."""
        self.centre = centre
        self.centre_bound = -math.inf

    def trials(self, duals: Floats) -> Iterator[tuple[Floats, bool]]:
        """Duals to price at until one gives a column, each with whether it is smoothed."""
        if self.centre is not None:
            centre = np.pad(self.centre, (0, len(duals) - len(self.centre)))
            for weight in (self.weight, 2 * self.weight - 1):
                if weight > 0.01:
                    yield weight * centre + (1 - weight) * duals, True
        yield duals, False

    def observe(self, duals: Floats, bound: float) -> None:
        """Take the Lagrangian bound at `duals`; minus infinity if none is known."""
        if bound > self.centre_bound or self.centre_bound == -math.inf:
            self.centre, self.centre_bound = duals, bound

    def conclude(self, mispriced: bool) -> None:
        if self._adapts and mispriced:
            self.weight *= _SHRINKAGE
        elif self._adapts:
            self.weight += _GROWTH * (_MOST_WEIGHT - self.weight)
