"""The default method, and the one for graphs that are too large for a proof."""

from __future__ import annotations

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.bounds import lower_bounds
from cutprice_minla.subsets.method import DEFAULT_MEMORY, DynamicProgramming, megabytes_needed

MOST_VARIABLES = 600_000  # n m; beyond, the relaxation takes minutes to pass the simple bounds
QUICK_NODES, QUICK_EDGES = 2500, 20_000  # up to here all the bounds take about a second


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


class Heuristics(cutprice.Method):
    """The start heuristics, and the best of the bounds that need no search."""

    name = "heuristics"
    problem = "minla"

    # `searches` stays on, so that bounds are rounded and one that meets the order is a proof.

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        found = []
        quick = instance.n <= QUICK_NODES and instance.m <= QUICK_EDGES
        for name, bound in lower_bounds(instance, run.stop_flag):
            run.prove(bound)
            found.append(f"{name} {bound:.8g}")
            if name == "degree" and not quick:
                run.construct()  # a time limit must not fall before there is a good order
        run.construct()
        if found:
            run.note(f"bounds for {instance.n} nodes: {', '.join(found)}")
