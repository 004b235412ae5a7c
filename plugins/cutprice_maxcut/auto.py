"""The choice of a method for each part that the reductions leave."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.sdp.method import MAX_NODES

SMALL = 130  # nodes, up to which the semidefinite bound is cheap whatever the density
DENSE = 8.0  # the mean degree from which cycles leave too wide a gap


class Auto(cutprice.Method):
    """The method sdp for small or dense parts, and branch-and-cut for large sparse ones."""

    name = "auto"
    problem = "maxcut"

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        run.delegate("sdp" if suits_sdp(instance) else "branch-and-cut")


def suits_sdp(graph: Graph) -> bool:
    dense = 2 * np.count_nonzero(graph.weights) >= DENSE * graph.n
    return graph.n <= SMALL or (dense and graph.n <= MAX_NODES)
