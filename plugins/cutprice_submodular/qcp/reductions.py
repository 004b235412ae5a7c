"""The PPA as a reduction."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_submodular.preservation import Mask, preserve
from cutprice_submodular.qcp.problem import Qcp

# A round costs a pass over all pairs, so a long cascade of single variables is left to the search.
ROUNDS = 20
LEAST_SHARE = 0.01


class PreliminaryPreservation(cutprice.Reduction):
    """Remove the variables that the preservation rules decide."""

    name = "preliminary-preservation"
    problem = "qcp"

    def reduce(self, instance: Qcp) -> cutprice.Reduced | None:
        graph, rounds = instance.graph, itertools.count()
        low, high = preserve(
            lambda chosen: np.where(chosen, -1, 1) * instance.increments(chosen),
            np.zeros(graph.n, bool),
            np.ones(graph.n, bool),
            lambda: next(rounds) >= ROUNDS or self.run.stopped,
        )
        free = high & ~low
        if free.sum() >= (1 - LEAST_SHARE) * graph.n:
            return None

        def lift(solutions: Sequence[Mask]) -> Mask:
            chosen = low.copy()
            chosen[free] = solutions[0] if solutions else False
            return chosen

        kept = free[graph.edges].all(axis=1)
        edges = (np.cumsum(free) - 1)[graph.edges[kept]]
        rest = Graph.from_edges(int(free.sum()), edges, graph.weights[kept])
        parts = [Qcp(instance.increments(low)[free], rest)] if rest.n else []
        return cutprice.Reduced(parts, lift, instance.value(low))
