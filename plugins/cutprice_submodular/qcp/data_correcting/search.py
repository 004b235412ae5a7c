"""The DC algorithm for a QCP (Goldengorin and Pardalos, 3.2 and 3.7), depth first and compiled."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_submodular.qcp.data_correcting.intervals import Floats, Ints, Stack, exclude, include
from cutprice_submodular.qcp.data_correcting.rules import look_ahead, sorted_bound

Bytes = NDArray[np.uint8]


class Settings(NamedTuple):
    epsilon: float
    tolerance: float
    order: int
    use_sorted_bound: bool


class Scratch(NamedTuple):
    gain: Floats
    loss: Floats
    path: Ints
    sums: Floats
    marks: Bytes

    @classmethod
    def allocate(cls, n: int) -> Scratch:
        return cls(
            np.empty(n),
            np.empty(n),
            np.empty(n + 1, np.int64),
            np.empty((n + 1, 2)),
            np.zeros(n, np.uint8),
        )


@cutprice.kernel
def record(stack: Stack, level: int, marks: Bytes, wanted: int, solution: Bytes) -> None:
    """Write S, with the free elements whose mark is `wanted`, to `solution`."""
    for a in range(len(solution)):
        solution[a] = 0
    for a in range(stack.size[level]):
        solution[stack.members[a]] = 1
    for a in range(stack.width[level]):
        solution[stack.free[level, a]] = marks[a] == wanted


@cutprice.kernel
def descend(
    q: Floats,
    stack: Stack,
    scratch: Scratch,
    settings: Settings,
    best: float,
    cutoff: float,
    solution: Bytes,
    work: int,
    node_budget: int,
) -> tuple[int, int, float, float]:
    """Search the interval at level 0 until it is done or a budget is spent.

    Returns the number of levels left open, the nodes used, the best value (`solution` holds its
    set if it is new) and the largest bound of a discarded interval.
    """
    free, gain, pull, debt = stack.free, stack.gain, stack.pull, stack.debt
    # np.int64, as numba would compile each callee a second time for the literal 0.
    zero: Any = np.int64(0)
    level, nodes, discarded = zero, 0, -np.inf
    while 0 <= level < len(debt) - 1 and work > 0 and nodes < node_budget:
        count, bottom = stack.width[level], stack.value[level]
        work -= 8 + count
        gains, pulls, least_gain, least_loss, most = 0.0, 0.0, np.inf, np.inf, -np.inf
        leave = take = branch = zero
        for a in range(count):
            loss = pull[level, a] - gain[level, a]
            gains += gain[level, a]
            pulls += pull[level, a]
            if gain[level, a] < least_gain:
                least_gain, leave = gain[level, a], a
            if loss < least_loss:
                least_loss, take = loss, a
            if gain[level, a] * loss > most:
                most, branch = gain[level, a] * loss, a
        top = bottom + gains - 0.5 * pulls
        if bottom > best:
            best = bottom
            record(stack, level, scratch.marks, zero - 1, solution)

        # One rule, one correction or one branching for each turn of the loop.
        position, joins = (take, True) if least_loss <= 0.0 else (leave, False)
        target = level
        if min(least_gain, least_loss) > 0.0:
            bound = min(bottom + gains, top + pulls - gains)
            enough = max(cutoff, best + settings.epsilon)
            if settings.use_sorted_bound and bound + debt[level] > enough:
                for a in range(count):
                    scratch.gain[a] = gain[level, a]
                    scratch.loss[a] = pull[level, a] - gain[level, a]
                bound = sorted_bound(bottom, top, scratch.gain, scratch.loss, count)
                work -= 8 * count
            stack.bound[level] = min(stack.bound[level], bound + debt[level])
            if count == 0 or stack.bound[level] <= enough:
                discarded = max(discarded, stack.bound[level])
                nodes += 1
                level -= 1
                continue

            joins = least_loss < least_gain
            position, least = (take, least_loss) if joins else (leave, least_gain)
            found = -1.0
            if settings.order:
                for a in range(count):
                    scratch.gain[a] = pull[level, a] - gain[level, a] if joins else gain[level, a]
                found = look_ahead(
                    q,
                    free[level],
                    scratch.gain,
                    count,
                    position,
                    settings.order,
                    scratch.path,
                    scratch.sums,
                    scratch.marks,
                )
                work -= settings.order * count
            if found >= 0.0:
                found += top if joins else bottom
                if found > best:
                    best = found
                    record(stack, level, scratch.marks, int(not joins), solution)
                discarded = max(discarded, min(stack.bound[level], found + debt[level]))
            elif debt[level] + least <= settings.epsilon:
                # What is left after a correction need not hold a local maximum of z.
                debt[level] += least
                stack.guarded[level] = stack.size[level] + joins
            else:
                nodes += 1
                position, joins, target = branch, True, level + 1

        k, gain_k = free[level, position], gain[level, position]
        exclude(q, stack, level, position)
        if joins:
            include(q, stack, level, target, k, gain_k, settings.tolerance)
            level = target
            work -= count + stack.width[level] ** 2 // 4
    return level + 1, nodes, best, discarded
