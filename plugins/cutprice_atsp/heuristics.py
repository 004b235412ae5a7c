"""Tours from assignments: the optimal one, and those that round an LP's point."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_atsp.assignment import Assignment, Bytes, Ints, solve_assignment
from cutprice_atsp.local_search import improve_tour
from cutprice_atsp.patching import patch
from cutprice_atsp.problem import Atsp, order_of
from cutprice_atsp.subtours import Arcs

FULL_EFFORT_UP_TO = 1000  # cities; a kick takes linear time


class Patching(cutprice.Heuristic):
    """Patch an assignment into a tour, and improve that by iterated local search."""

    name = "patching"
    problem = "atsp"
    space = Arcs
    frequency = 4
    kicks = cutprice.Option(
        40, "Kicks for each city in the first search.", minimum=0, maximum=10**4
    )

    def construct(self, instance: Atsp) -> Iterator[Ints]:
        run = self.run
        if optimal := solve_assignment(instance.costs, run.stop_flag):
            yield patched_tour(optimal, optimal.successor, self.kicks, run.rng, run.stop_flag)
            run.prove(optimal.value)

    def find(self, space: Arcs, node: cutprice.Node) -> Iterator[Ints]:
        shortfall = np.ones((space.n, space.n))
        shortfall[space.tails, space.heads] -= node.point
        np.fill_diagonal(shortfall, np.inf)
        if rounded := solve_assignment(shortfall, self.run.stop_flag):
            kicks, run = min(self.kicks, 2), self.run
            yield patched_tour(space.assignment, rounded.successor, kicks, run.rng, run.stop_flag)


def patched_tour(
    optimal: Assignment, successor: Ints, kicks_per_city: int, rng: np.random.Generator, stop: Bytes
) -> Ints:
    """Patch and improve any assignment, guided by the reduced costs of the optimal one."""
    n, tour = len(successor), successor.copy()
    patch(optimal.reduced_costs, tour, np.empty_like(tour))
    kicks = kicks_per_city * min(n, FULL_EFFORT_UP_TO**2 // n)
    return improve_tour(optimal.reduced_costs, order_of(tour), kicks, rng, stop)
