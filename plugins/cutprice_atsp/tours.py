"""From assignments to good tours."""

from __future__ import annotations

import numpy as np

from cutprice_atsp.assignment import Assignment, Bytes, Ints
from cutprice_atsp.local_search import improve_tour
from cutprice_atsp.patching import patch

FULL_EFFORT_UP_TO = 1000  # cities; a kick takes linear time
FIXED_KICKS = 15


def order_of(successor: Ints) -> Ints:
    """The cities of a tour in order, from the first."""
    order, following = [0], successor.tolist()
    while len(order) < len(following):
        order.append(following[order[-1]])
    return np.array(order)


def patched_tour(
    optimal: Assignment, successor: Ints, kicks_per_city: int, rng: np.random.Generator, stop: Bytes
) -> Ints:
    """Patch and improve any assignment, guided by the reduced costs of the optimal one."""
    n, tour = len(successor), successor.copy()
    patch(optimal.reduced_costs, tour, np.empty_like(tour))
    kicks = kicks_per_city * min(n, FULL_EFFORT_UP_TO**2 // n)
    return improve_tour(optimal.reduced_costs, order_of(tour), kicks, rng, stop)


def fixed_tour(optimal: Assignment, stop: Bytes) -> Ints:
    """A good tour that is the same in every run, so that a checkpoint meets the same model."""
    return patched_tour(optimal, optimal.successor, FIXED_KICKS, np.random.default_rng(0), stop)
