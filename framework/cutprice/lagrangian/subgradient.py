"""The volume algorithm of Barahona and Anbil.

It steps from the best multipliers along Ax − b, for a running average x of the oracle's points.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutprice.lagrangian.dual import Dual, Estimate, Oracle, Separate

_ROUND = 25  # iterations between separations
_ROUNDS_PER_STAGE = 4
_FIRST_STEP = 0.03
_FIRST_FLOOR = 2e-3
_SLOW = 1e-4  # a stage that gains less than this, relatively, makes the steps finer
_REFINEMENTS = 5  # it ends when so many in a row have together gained little


def volume(
    objective: ArrayLike,
    oracle: Oracle,
    separate: Separate,
    *,
    stop: NDArray[np.uint8] | None = None,
) -> Iterator[Estimate]:
    """A rough bound from cheap iterations. It ends once `stop[0]` is set."""
    stop = np.zeros(1, np.uint8) if stop is None else stop
    dual = Dual(objective, oracle, separate)
    value, average = dual.evaluate(dual.centre)
    step, floor = _FIRST_STEP, _FIRST_FLOOR
    refined_at = [np.inf] * _REFINEMENTS
    yield dual.refresh(average)
    while not dual.diverged:
        before = value
        for _ in range(_ROUNDS_PER_STAGE):
            direction = dual.excess(average)
            for _ in range(_ROUND):
                if stop[0]:
                    return
                trial = np.maximum(dual.centre + step * direction, 0.0)
                trial_value, point = dual.evaluate(trial)
                if trial_value < value:
                    dual.centre, value = trial, trial_value
                turn = dual.excess(point) - direction
                # The best weight in the master problem of a bundle of these two points.
                surprise = trial_value - float(dual.objective @ average - trial @ direction)
                curvature = step * float(turn @ (turn * (trial > 0)))
                weight = max(surprise / curvature, floor) if curvature > 2 * abs(surprise) else 0.5
                average += weight * (point - average)
                direction += weight * turn
            yield dual.refresh(average)
        if before - value <= _SLOW * max(abs(value), 1.0):
            if refined_at[-_REFINEMENTS] - value <= 3 * _SLOW * max(abs(value), 1.0):
                return
            step, floor = 0.6 * step, 0.7 * floor
            refined_at.append(value)
