"""The method `betweenness`: branch-and-cut, with each layer as a cut polytope."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph
from cutprice_minla.betweenness.space import BetweennessSpace

BYTES_PER_VARIABLE = 3000
BYTES_PER_TRIPLE = 8
MOST_VARIABLES = 500_000


class Betweenness(cutprice.Method):
    """Branch-and-cut on variables that say which nodes lie between the ends of each edge."""

    name = "betweenness"
    problem = "minla"
    exposes = (BetweennessSpace, CutPolytope)

    def memory(self, graph: Graph) -> float:
        return BYTES_PER_VARIABLE * graph.n * graph.m + BYTES_PER_TRIPLE * graph.n**3

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        variables = instance.n * instance.m
        if variables > MOST_VARIABLES:
            raise cutprice.UsageError(
                f"the betweenness model of {instance.n} nodes and {instance.m} edges has"
                f" {variables:,} variables, and the limit is {MOST_VARIABLES:,};"
                " use --method heuristics"
            )
        cutprice.require_memory(self.memory(instance), "the betweenness model")
        run.construct()
        if not (run.solved or run.stopped):
            run.search(formulate(instance))


def formulate(graph: Graph) -> cutprice.Formulation:
    """An edge's length is 1 plus the number of nodes between its ends."""
    from scipy.sparse import csr_array

    space, unit = BetweennessSpace(graph), float(graph.weights.max())
    model = cutprice.Formulation(
        lambda point: space.order_of(point[space]),
        encode=lambda order: {space: space.point_of(order)},
        offset=float(graph.weights.sum()),
        unit=unit,
        disable=("triangle", "hypermetric"),
        # The root is nearly always tight, and branching gains little.
        options={"separation.tailing_gain": 0.002},
    )
    model.variables(space, np.tile(graph.weights / unit, graph.n), upper=space.possible.ravel())
    for k in range(graph.n):
        edges = np.flatnonzero(space.possible[k])
        if len(edges) >= 3:
            entries = (np.ones(len(edges)), (np.arange(len(edges)), k * graph.m + edges))
            selection = csr_array(entries, shape=(len(edges), space.size))
            model.expose(CutPolytope(graph.n, graph.edges[edges]), {space: selection})
    return model
