"""A first solution."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_submodular.preservation import Mask
from cutprice_submodular.qcp.problem import Qcp


class Greedy(cutprice.Heuristic):
    """Flip the variable that gains the most, until none gains."""

    name = "greedy-flips"
    problem = "qcp"

    def construct(self, instance: Qcp) -> Iterator[Mask]:
        indptr, neighbours, edge_ids = instance.graph.adjacency
        increments, direction = instance.profits.copy(), np.ones(instance.graph.n)
        for _ in range(2 * instance.graph.n):
            k = (direction * increments).argmax()
            if direction[k] * increments[k] <= 0 or self.run.stopped:
                break
            around = slice(indptr[k], indptr[k + 1])
            increments[neighbours[around]] -= (
                direction[k] * instance.graph.weights[edge_ids[around]]
            )
            direction[k] *= -1
        yield direction < 0
