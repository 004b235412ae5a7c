"""The assignment relaxation, by shortest augmenting paths.

An assignment is a `successor` for each city. Its duals are the column `price`s; the dual of row i
is implied, as costs[i, successor[i]] − price[successor[i]]. A forbidden arc costs infinity.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]


class Paths(NamedTuple):
    """Working arrays of the path search."""

    predecessor: Ints
    distance: Floats
    via: Ints
    columns: Ints

    @classmethod
    def allocate(cls, n: int) -> Paths:
        return cls(np.empty(n, np.int64), np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64))


@cutprice.kernel
def augment(
    costs: Floats,
    successor: Ints,
    price: Floats,
    included: Bytes,
    start: int,
    limit: float,
    paths: Paths,
) -> float:
    """Give the city `start` a successor, leaving the arcs out of `included` cities alone.

    Returns the path's length in costs less prices. If that exceeds `limit` or is infinite, nothing
    changes, and the result is only a lower bound on it.
    """
    predecessor, distance, via, columns = paths
    n = len(successor)
    for j in range(n):
        predecessor[j] = -1
    for i in range(n):
        if successor[i] >= 0:
            predecessor[successor[i]] = i
    total = 0
    for j in range(n):
        if predecessor[j] < 0 or not included[predecessor[j]]:
            columns[total] = j
            distance[j] = np.inf
            total += 1
    row, offset, waiting = start, 0.0, total
    while True:
        nearest, length = 0, np.inf
        for a in range(waiting):
            j = columns[a]
            through = offset + costs[row, j] - price[j]
            if through < distance[j]:
                distance[j], via[j] = through, row
            if distance[j] < length or (distance[j] == length and predecessor[j] < 0):
                nearest, length = a, distance[j]
        if length > limit or length == np.inf:
            return length
        waiting -= 1
        column = columns[nearest]
        columns[nearest], columns[waiting] = columns[waiting], column
        row = predecessor[column]
        if row < 0:
            break
        offset = length - (costs[row, column] - price[column])
    for a in range(waiting, total):
        price[columns[a]] += distance[columns[a]] - length
    while column >= 0:
        row = via[column]
        successor[row], column = column, successor[row]
    return length


@cutprice.kernel
def assign(
    costs: Floats, successor: Ints, price: Floats, included: Bytes, paths: Paths, stop: Bytes
) -> float:
    """Complete an assignment whose only arcs so far are those of the `included` cities.

    Returns its cost: infinity if there is none, and −infinity if stopped.
    """
    total = 0.0
    for i in range(len(successor)):
        if stop[0]:
            return -np.inf
        if (
            not included[i]
            and augment(costs, successor, price, included, i, np.inf, paths) == np.inf
        ):
            return np.inf
    for i in range(len(successor)):
        total += costs[i, successor[i]]
    return total


class Assignment(NamedTuple):
    value: float
    successor: Ints
    price: Floats
    reduced_costs: Floats


def solve_assignment(costs: Floats, stop: Bytes) -> Assignment | None:
    """The cheapest assignment, for a matrix with an infinite diagonal; None if stopped."""
    n = len(costs)
    successor, price = np.full(n, -1), costs.min(axis=0)
    value = assign(costs, successor, price, np.zeros(n, np.uint8), Paths.allocate(n), stop)
    if not np.isfinite(value):
        return None
    reduced = costs - price
    reduced -= reduced[np.arange(n), successor][:, None]
    return Assignment(value, successor, price, np.maximum(reduced, 0.0, out=reduced))
