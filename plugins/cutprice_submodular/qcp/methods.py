"""The methods of the problem qcp."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_submodular.qcp.expansion import Expansion
from cutprice_submodular.qcp.problem import Qcp
from cutprice_submodular.search import ORDER_HELP

DIVES = 30
FEW_SETS = 2e6
SETS_PER_SQUARED_PAIRS = 40


class DataCorrecting(cutprice.Method):
    """Branch-and-bound on the preservation rules, with corrections up to epsilon."""

    name = "data-correcting"
    problem = "qcp"
    order = cutprice.Option(0, ORDER_HELP, minimum=0, maximum=1000)
    bound = cutprice.Option(
        "plain", "The form of the Khachaturov-Minoux bound.", choices=("plain", "sorted")
    )

    def solve(self, instance: Qcp, run: cutprice.Run) -> None:
        n = instance.graph.n
        cutprice.require_memory(8 * n * n, f"data-correcting on {n} variables")
        run.construct()
        run.explore(Expansion(instance, run, self.order, self.bound == "sorted"))


class BranchAndCut(cutprice.Method):
    """Solve the equivalent max-cut problem, whose extra node is on the side of the zeros."""

    name = "branch-and-cut"
    problem = "qcp"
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


class Auto(cutprice.Method):
    """Data correcting where its tree promises to be small, and else branch-and-cut."""

    name = "auto"
    problem = "qcp"

    def solve(self, instance: Qcp, run: cutprice.Run) -> None:
        # The work of branch-and-cut grows quickly with the number of pairs.
        affordable = max(FEW_SETS, SETS_PER_SQUARED_PAIRS * instance.graph.m**2)
        correcting = _few_candidate_sets(instance, affordable)
        run.delegate("data-correcting" if correcting else "branch-and-cut")


def _few_candidate_sets(instance: Qcp, limit: float) -> bool:
    """Whether at most `limit` sets have no member worth removing, by Knuth's random dives."""
    (indptr, neighbours, edge_ids), n = instance.graph.adjacency, instance.graph.n
    rng, estimate = np.random.default_rng(0), 0.0

    def row(k: int) -> np.ndarray:
        around = slice(indptr[k], indptr[k + 1])
        return np.bincount(neighbours[around], instance.graph.weights[edge_ids[around]], n)

    for _ in range(DIVES):
        increments, free = instance.profits.copy(), np.flatnonzero(instance.profits > 0)
        members: list[int] = []
        rows, sets = [], 1.0
        while len(free):
            members.append(rng.choice(free))
            sets *= len(free) / len(members)
            estimate += sets / DIVES
            if estimate > limit:
                return False
            rows.append(row(members[-1]))
            increments -= rows[-1]
            harmless = (np.array([q[free] for q in rows]) <= increments[members, None]).all(axis=0)
            free = free[harmless & (increments[free] > 0) & (free != members[-1])]
    return True
