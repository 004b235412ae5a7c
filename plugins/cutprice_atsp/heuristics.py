"""Tours from assignments: the optimal one, and those that round an LP's point."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_atsp.arcs import Arcs
from cutprice_atsp.assignment import Ints, solve_assignment
from cutprice_atsp.problem import Atsp, cancels
from cutprice_atsp.tours import patched_tour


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
            if not cancels(instance):
                run.prove(optimal.value)

    def find(self, space: Arcs, node: cutprice.Node) -> Iterator[Ints]:
        shortfall = np.ones((space.n, space.n))
        shortfall[space.tails, space.heads] -= node.point
        np.fill_diagonal(shortfall, np.inf)
        if rounded := solve_assignment(shortfall, self.run.stop_flag):
            kicks, run = min(self.kicks, 2), self.run
            yield patched_tour(space.assignment, rounded.successor, kicks, run.rng, run.stop_flag)
