"""The method `heuristics`, for graphs that are too large for a proof."""

from __future__ import annotations

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.bounds import lower_bounds

QUICK_NODES, QUICK_EDGES = 2500, 20_000  # up to here all the bounds take about a second


class Heuristics(cutprice.Method):
    """The start heuristics, and the best of the bounds that need no search."""

    name = "heuristics"
    problem = "minla"
    exposes = ()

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
