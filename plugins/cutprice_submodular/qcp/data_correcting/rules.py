"""The compiled sorted bound and preservation rules of order r for a QCP.

z(S+I) and z(T−I) have the same form: a base value, plus increments (gains or losses) over I, less
q over the pairs of I. So one kernel serves both ends of an interval.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_submodular.qcp.data_correcting.intervals import Floats, Ints

LOOKAHEAD_WORK = 2_000_000


@cutprice.kernel
def sort_descending(values: Floats, count: int) -> None:
    step = 1
    while 3 * step < count:
        step = 3 * step + 1
    while step:
        for a in range(step, count):
            value, b = values[a], a
            while b >= step and values[b - step] < value:
                values[b] = values[b - step]
                b -= step
            values[b] = value
        step //= 3


@cutprice.kernel
def sorted_bound(bottom: float, top: float, gain: Floats, loss: Floats, count: int) -> float:
    """The largest min(z(S) + the i best gains, z(T) + the count − i best losses). Sorts both."""
    sort_descending(gain, count)
    sort_descending(loss, count)
    for a in range(count):
        top += loss[a]
    bound = min(bottom, top)
    for a in range(count):
        bottom += gain[a]
        top -= loss[count - 1 - a]
        bound = max(bound, min(bottom, top))
    return bound


@cutprice.kernel
def look_ahead(
    q: Floats,
    free: Ints,
    increment: Floats,
    count: int,
    position: int,
    order: int,
    path: Ints,
    sums: Floats,
    best: NDArray[np.uint8],
) -> float:
    """Try the rule of order `order` on the element k at `position`.

    It holds if any `order` other elements bring the increment of k down to 0. The sets that keep
    it positive are then few: return the most that one of them with k adds to the base value, and
    mark it in `best`. Return −1 if the rule fails or is too much work.
    """
    k = free[position]
    depth, candidate, work = 0, 0, 0
    sums[0, 0], sums[0, 1] = increment[position], 0.0
    record = -1.0
    while True:
        if sums[depth, 0] + sums[depth, 1] > record:
            record = sums[depth, 0] + sums[depth, 1]
            for a in range(count):
                best[a] = a == position
            for a in range(depth):
                best[path[a]] = 1
        while candidate < count and (
            candidate == position or q[k, free[candidate]] >= sums[depth, 0]
        ):
            candidate += 1
        work += count
        if candidate < count:
            if depth + 1 == order or work > LOOKAHEAD_WORK:
                return -1.0
            j = free[candidate]
            added = increment[candidate]
            for a in range(depth):
                added -= q[j, free[path[a]]]
            path[depth] = candidate
            sums[depth + 1, 0] = sums[depth, 0] - q[k, j]
            sums[depth + 1, 1] = sums[depth, 1] + added
            depth += 1
            candidate += 1
        elif depth:
            depth -= 1
            candidate = path[depth] + 1
        else:
            return record
