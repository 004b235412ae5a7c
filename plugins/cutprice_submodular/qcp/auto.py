"""The default method."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_submodular.qcp.problem import Qcp

DIVES = 30
FEW_SETS = 2e6
SETS_PER_SQUARED_PAIRS = 40


class Auto(cutprice.Method):
    """Data correcting where its tree promises to be small, and else branch-and-cut."""

    name = "auto"
    problem = "qcp"

    def solve(self, instance: Qcp, run: cutprice.Run) -> None:
        # The work of branch-and-cut grows quickly with the number of pairs.
        affordable = max(FEW_SETS, SETS_PER_SQUARED_PAIRS * instance.graph.m**2)
        methods = ["data-correcting", "branch-and-cut"]
        correcting = _few_candidate_sets(instance, affordable)
        run.delegate(run.preferred(*(methods if correcting else methods[::-1])))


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
