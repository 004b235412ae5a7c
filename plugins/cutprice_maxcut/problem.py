"""The maximum cut problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice_cancellation import accurate_sum
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.cancellation import ROUNDOFF, cancels
from cutprice_maxcut.weights import cut_edges, cut_step


class MaxCut(cutprice.Problem):
    """Split a graph's nodes in two so that the edges between the sides weigh the most.

    An instance is a Graph, and a solution says for each node whether it is on the one side.
    """

    name = "maxcut"
    sense = "max"
    reads = ("graph",)

    def load(self, data: Any) -> Graph:
        return as_graph(data)

    def notes(self, instance: Graph) -> Sequence[str]:
        return [f"{instance.n} nodes, {instance.m} edges"]

    def evaluate(self, instance: Graph, solution: Side) -> float:
        side = np.asarray(solution)
        if side.shape != (instance.n,) or (side != side.astype(bool)).any():
            raise cutprice.InvalidSolution(
                f"a cut needs one truth value for each of the {instance.n} nodes"
            )
        return accurate_sum(instance.weights[cut_edges(instance, side)])

    def encode(self, instance: Graph, solution: Side) -> Mapping[str, Any]:
        side = np.asarray(solution)
        first = np.flatnonzero(side == side[:1])  # a cut and its mirror image are written alike
        return {"side": np.fromiter(instance.labels, object, instance.n)[first].tolist()}

    def decode(self, instance: Graph, encoded: Mapping[str, Any]) -> Side:
        side = np.zeros(instance.n, dtype=np.bool_)
        side[cutprice.indices_of(encoded.get("side"), instance.labels, "node")] = True
        return side

    def step(self, instance: Graph) -> float:
        return cut_step(instance)

    def tolerance(self, instance: Graph) -> float:
        """Rounding errors, which matter where the best cut weighs next to nothing."""
        return 0.0 if cancels(instance) else ROUNDOFF * float(instance.weights.clip(min=0).sum())

    def baseline(self, instance: Graph) -> tuple[Side, float]:
        return np.zeros(instance.n, dtype=np.bool_), float(instance.weights.clip(min=0).sum())

    def size(self, instance: Graph) -> float:
        return instance.m
