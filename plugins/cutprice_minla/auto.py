"""The default method."""

from __future__ import annotations

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.dynamic_programming import DEFAULT_MEMORY, DynamicProgramming, megabytes_needed
from cutprice_minla.heuristics.method import Heuristics

MOST_VARIABLES = 600_000  # n m; beyond, the relaxation takes minutes to pass the simple bounds


class Auto(cutprice.Method):
    """Dynamic programming if it fits in memory, and otherwise heuristics and bounds."""

    name = "auto"
    problem = "minla"
    memory = cutprice.Option(DEFAULT_MEMORY, "The most megabytes for an exact search.", minimum=2)

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        fits = megabytes_needed(instance) <= self.memory
        if fits and instance.n * instance.m <= MOST_VARIABLES:
            run.delegate(DynamicProgramming.name)
        else:
            run.note(f"{instance.n} nodes and {instance.m} edges are too many for an exact search")
            run.delegate(Heuristics.name)
