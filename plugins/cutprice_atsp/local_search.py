"""Iterated local search: swaps of two adjacent segments, which reverse no arc, and random kicks."""

from __future__ import annotations

from typing import Any

import numpy as np

import cutprice
from cutprice_atsp.assignment import Bytes, Floats, Ints

NEIGHBOURS = 8
KICK_SEGMENT = 25


@cutprice.kernel
def swap_segments(state: Ints, start: int, first: int, second: int) -> None:
    """Swap the `first` cities after position `start` with the `second` cities after those."""
    order, position, buffer = state[0], state[1], state[2]
    n = len(order)
    for a in range(first + second):
        buffer[a + second if a < first else a - first] = order[(start + 1 + a) % n]
    for a in range(first + second):
        place = (start + 1 + a) % n
        order[place], position[buffer[a]] = buffer[a], place


@cutprice.kernel
def wake(state: Ints, city: int, awake: int) -> int:
    """Queue a city to be looked at again, and return the new length of the queue."""
    queue, queued = state[3], state[4]
    if queued[city]:
        return awake
    queue[awake], queued[city] = city, 1
    return awake + 1


@cutprice.kernel
def improve_at(costs: Floats, neighbours: Ints, state: Ints, a: int, awake: int) -> int:
    """Make the first improving move that replaces the arc out of city a."""
    order, position = state[0], state[1]
    n = len(order)
    after_a = order[(position[a] + 1) % n]
    for after_b in neighbours[a]:
        gain = costs[a, after_a] - costs[a, after_b]
        if gain <= 0.0:
            break
        b = order[position[after_b] - 1]
        first = (position[b] - position[a]) % n
        for after_c in neighbours[b]:
            if gain + costs[b, after_b] <= costs[b, after_c]:
                break
            c = order[position[after_c] - 1]
            second = (position[c] - position[a]) % n - first
            old = costs[a, after_a] + costs[b, after_b] + costs[c, after_c]
            new = costs[a, after_b] + costs[b, after_c] + costs[c, after_a]
            if second > 0 and new < old * (1.0 - 1e-12):
                swap_segments(state, position[a], first, second)
                for city in (a, b, c):
                    awake = wake(state, city, awake)
                return awake
    return awake


@cutprice.kernel
def iterate(
    costs: Floats, neighbours: Ints, best: Ints, kicks: Ints, state: Ints, stop: Bytes
) -> None:
    """Improve the order `best`. A kick is a position and the lengths of three segments."""
    order, position, queue, queued, current = state[0], state[1], state[3], state[4], state[5]
    n = len(best)
    awake: Any = np.int64(0)  # numba would compile each callee a second time for a literal
    best_length = current_length = np.inf
    for a in range(n):
        order[a], position[best[a]] = best[a], a
        awake = wake(state, best[a], awake)
    for kick in range(len(kicks) + 1):
        while awake and not stop[0]:
            awake -= 1
            queued[queue[awake]] = 0
            awake = improve_at(costs, neighbours, state, queue[awake], awake)
        length = 0.0
        for a in range(n):
            length += costs[order[a - 1], order[a]]
        # A slightly worse tour is kept as well, to drift across plateaus.
        accept = length <= max(current_length, 1.05 * best_length)
        for a in range(n):
            if length < best_length:
                best[a] = order[a]
            if accept:
                current[a] = order[a]
            else:
                order[a], position[current[a]] = current[a], a
        best_length = min(best_length, length)
        if accept:
            current_length = length
        if kick == len(kicks) or best_length == 0.0 or stop[0]:
            return
        start, x, y, z = kicks[kick, 0], kicks[kick, 1], kicks[kick, 2], kicks[kick, 3]
        for end in (start, start + x, start + x + y, start + x + y + z):
            awake = wake(state, order[end % n], awake)
        swap_segments(state, start, x, y)
        swap_segments(state, start, x + y, z)


def improve_tour(
    reduced_costs: Floats, order: Ints, kicks: int, rng: np.random.Generator, stop: Bytes
) -> Ints:
    """A tour that is no longer than `order`, for non-negative costs with an infinite diagonal."""
    n = len(order)
    if n < 4:
        return order
    count = min(NEIGHBOURS, n - 1)
    near = np.argpartition(reduced_costs, count - 1, axis=1)[:, :count]
    ranks = np.take_along_axis(reduced_costs, near, axis=1).argsort(axis=1, kind="stable")
    neighbours = np.ascontiguousarray(np.take_along_axis(near, ranks, axis=1))
    longest = min(KICK_SEGMENT, (n - 1) // 3)
    moves = rng.integers([0, 1, 1, 1], [n, *[longest + 1] * 3], size=(kicks, 4))
    best = np.array(order, np.int64)
    iterate(reduced_costs, neighbours, best, moves, np.zeros((6, n), np.int64), stop)
    return best
