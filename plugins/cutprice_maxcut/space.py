"""The space of max-cut's edge variables."""

from __future__ import annotations

from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph


class EdgeSpace(CutPolytope):
    """The cut polytope of the graph being solved: coordinate e is 1 if edge e is cut."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.n, graph.edges)
        self.graph = graph


class ProximalEdgeSpace(EdgeSpace):
    """An EdgeSpace whose LP is left to the first-order engine."""
