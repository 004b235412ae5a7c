"""The space of max-cut's edge variables."""

from __future__ import annotations

import numpy as np

from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph


class EdgeSpace(CutPolytope):
    """The cut polytope of the graph being solved: coordinate e is 1 if edge e is cut.

    `unit` is the mean size of a weight.
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.n, graph.edges)
        self.graph = graph
        self.unit = float(np.abs(graph.weights).sum() / max(graph.m, 1)) or 1.0


class ProximalEdgeSpace(EdgeSpace):
    """An EdgeSpace whose LP is left to the proximal method."""
