"""The method `branch-and-cut`."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_submodular.qcp.problem import Qcp


class BranchAndCut(cutprice.Method):
    """Solve the equivalent max-cut problem, whose extra node is on the side of the zeros."""

    name = "branch-and-cut"
    problem = "qcp"
    exposes, solves_as = (), ("maxcut", "auto")
    maxcut_method = cutprice.Option("auto", "The method of maxcut that solves it.")

    def solve(self, instance: Qcp, run: cutprice.Run) -> None:
        # 2 x_i x_j = x_i + x_j − [i and j are separated]
        n, pairs, costs = instance.graph.n, instance.graph.edges, instance.capped_costs()
        star = np.column_stack([np.arange(n), np.full(n, n)])
        to_zero = 2 * instance.profits - np.bincount(pairs.ravel(), costs.repeat(2), n)
        graph = Graph.from_edges(n + 1, np.vstack([pairs, star]), np.concatenate([costs, to_zero]))
        capped = pairs[costs < instance.graph.weights]

        def lift(side: np.ndarray) -> np.ndarray:
            chosen = side[:n] != side[n]
            for i, j in capped[chosen[capped].all(axis=1)]:
                chosen[j] &= ~chosen[i]
            return chosen

        run.construct()
        run.solve_as("maxcut", graph, lift, scale=0.5, method=self.maxcut_method)
