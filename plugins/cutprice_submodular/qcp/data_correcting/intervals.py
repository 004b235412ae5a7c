"""A stack of intervals [S, T] of a QCP, with the increments that the rules need kept up to date.

For a free element k, gain = z(S+k) − z(S) and pull = Σ q[k, j] over the free j, so that
loss = z(T−k) − z(T) = pull − gain and z(T) = z(S) + Σ gain − Σ pull / 2.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Stack(NamedTuple):
    """One row for each level. The S of a level is a prefix of the S of the next."""

    members: Ints  # S is members[: size[level]]
    size: Ints
    free: Ints  # T∖S is free[level, : width[level]]
    width: Ints
    gain: Floats
    pull: Floats
    value: Floats  # z(S)
    slack: Floats  # z(S) − z(S−i) for each member i
    guarded: Ints  # the members from this position on joined after the last correction
    debt: Floats  # the sum of the corrections made on the way here
    bound: Floats

    @classmethod
    def allocate(cls, n: int, levels: int) -> Stack:
        return cls(
            members=np.empty(n, np.int64),
            size=np.empty(levels, np.int64),
            free=np.empty((levels, n), np.int64),
            width=np.empty(levels, np.int64),
            gain=np.empty((levels, n)),
            pull=np.empty((levels, n)),
            value=np.empty(levels),
            slack=np.empty((levels, n)),
            guarded=np.empty(levels, np.int64),
            debt=np.empty(levels),
            bound=np.empty(levels),
        )


@cutprice.kernel
def exclude(q: Floats, stack: Stack, level: int, position: int) -> None:
    """Narrow the interval to [S, T−k], where k is the free element at `position`."""
    free, gain, pull = stack.free, stack.gain, stack.pull
    k = free[level, position]
    last = stack.width[level] - 1
    free[level, position] = free[level, last]
    gain[level, position] = gain[level, last]
    pull[level, position] = pull[level, last]
    stack.width[level] = last
    for a in range(last):
        pull[level, a] -= q[k, free[level, a]]


@cutprice.kernel
def include(
    q: Floats, stack: Stack, level: int, target: int, k: int, gain_k: float, tolerance: float
) -> None:
    """Write [S+k, T] to the row `target`, for an element k that `exclude` has just taken out.

    Two kinds of element are dropped on the way: those that gain nothing (the first preservation
    rule), and those that would make a member worth removing, since Cherenin's first strict
    excluding rule leaves no local maximum above such a set.
    """
    free, gain, pull, slack, members = (
        stack.free,
        stack.gain,
        stack.pull,
        stack.slack,
        stack.members,
    )
    size, count, guarded = stack.size[level], stack.width[level], stack.guarded[level]
    for a in range(guarded, size):
        slack[target, a] = slack[level, a] - q[k, members[a]]
    members[size] = k
    slack[target, size] = gain_k
    kept = 0
    for a in range(count):
        j = free[level, a]
        rest = gain[level, a] - q[k, j]
        member = size
        if rest > 0.0:
            while member >= guarded and q[members[member], j] <= slack[target, member] + tolerance:
                member -= 1
        if rest > 0.0 and member < guarded:
            free[target, a] = free[target, kept]
            free[target, kept] = j
            gain[target, kept] = rest
            pull[target, kept] = pull[level, a]
            kept += 1
        else:
            free[target, a] = j
    # The dropped elements now stand behind the kept ones: sum over whichever are fewer.
    for a in range(kept):
        j = free[target, a]
        total = 0.0
        if 2 * kept < count:
            for b in range(kept):
                total += q[j, free[target, b]]
        else:
            total = pull[target, a]
            for b in range(kept, count):
                total -= q[j, free[target, b]]
        pull[target, a] = total
    stack.size[target] = size + 1
    stack.width[target] = kept
    stack.guarded[target] = guarded
    stack.value[target] = stack.value[level] + gain_k
    stack.debt[target] = stack.debt[level]
    stack.bound[target] = stack.bound[level]
