"""Karp's patching, and the proximity measure of its tour (Goldengorin and Pardalos, 1.2)."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_atsp.assignment import Floats, Ints


@cutprice.kernel
def patch(costs: Floats, successor: Ints, marks: Ints) -> None:
    """Join the cycles of `successor` into one tour, each time the shortest to its best partner."""
    n = len(successor)
    while True:
        for i in range(n):
            marks[i] = -1
        shortest, fewest = 0, n
        for first in range(n):
            i, cities = first, 0
            while marks[i] < 0:
                marks[i] = first
                i, cities = successor[i], cities + 1
            if 0 < cities < fewest:
                shortest, fewest = first, cities
        if fewest == n:
            return
        i, cheapest, inner, outer = shortest, np.inf, 0, 0
        for _ in range(fewest):
            for j in range(n):
                if marks[j] != shortest:
                    extra = costs[i, successor[j]] + costs[j, successor[i]]
                    extra -= costs[i, successor[i]] + costs[j, successor[j]]
                    if extra < cheapest:
                        cheapest, inner, outer = extra, i, j
            i = successor[i]
        successor[inner], successor[outer] = successor[outer], successor[inner]


@cutprice.kernel
def proximity(costs: Floats, assigned: Ints, price: Floats, tour: Ints) -> tuple[float, int]:
    """How far the costs are from a matrix for which the tour is an optimal assignment.

    Each arc of the tour is corrected by its reduced cost. The arcs share no row or column, so the
    measures ρ1 and ρ2 are both the sum of the corrections. Returns it, and the tail of the arc with
    the largest correction, or −1 if the assignment is the tour.
    """
    total, largest, tail = 0.0, -np.inf, -1
    for i in range(len(tour)):
        if tour[i] != assigned[i]:
            correction = costs[i, tour[i]] - price[tour[i]]
            correction -= costs[i, assigned[i]] - price[assigned[i]]
            total += correction
            if correction > largest:
                largest, tail = correction, i
    return total, tail
