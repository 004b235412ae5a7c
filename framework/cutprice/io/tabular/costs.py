"""Forbidden pairs in a matrix of costs."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.errors import UsageError
from cutprice.io.reading import Reading, plural


def forbid_marked(reading: Reading, costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """The costs with infinity for NaN, and for the value of `input.forbidden`."""
    if missing := int(np.isnan(costs).sum()):
        reading.warn(f"forbade {plural(missing, 'pair')} for which no cost is given")
        costs = np.where(np.isnan(costs), np.inf, costs)
    mark = reading.options.forbidden
    if mark != "none":
        try:
            return np.where(costs == float(mark), np.inf, costs)
        except ValueError:
            raise UsageError(f"input.forbidden must be a number, not '{mark}'") from None
    negative = costs[costs < 0]
    if (
        negative.size
        and negative[0] in (-1, -9, -99, -999, -9999)
        and (negative == negative[0]).all()
    ):
        reading.warn(
            f"{negative[0]:g} is the only negative cost, and was taken as one;"
            f" if it marks a forbidden pair, --set input.forbidden={negative[0]:g}"
        )
    return costs
