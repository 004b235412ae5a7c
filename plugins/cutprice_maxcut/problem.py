"""The maximum cut problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.arrays import Side

MOST_STEPS = 2e12  # beyond so many, rounding errors in a bound can exceed one step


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
        return float(instance.weights[cut_edges(instance, side)].sum())

    def encode(self, instance: Graph, solution: Side) -> Mapping[str, Any]:
        side = np.asarray(solution)
        first = np.flatnonzero(side == side[:1])  # a cut and its mirror image are written alike
        return {"side": [instance.labels[node] for node in first.tolist()]}

    def decode(self, instance: Graph, encoded: Mapping[str, Any]) -> Side:
        side = np.zeros(instance.n, dtype=np.bool_)
        side[cutprice.indices_of(encoded.get("side"), instance.labels, "node")] = True
        return side

    def step(self, instance: Graph) -> float:
        return cut_step(instance)

    def tolerance(self, instance: Graph) -> float:
        """Rounding errors, which matter where the best cut weighs next to nothing."""
        return 1e-14 * float(instance.weights.clip(min=0).sum())

    def baseline(self, instance: Graph) -> tuple[Side, float]:
        return np.zeros(instance.n, dtype=np.bool_), float(instance.weights.clip(min=0).sum())

    def size(self, instance: Graph) -> float:
        return instance.m


def cut_edges(graph: Graph, side: Side) -> Side:
    """For each edge, whether its ends lie on different sides."""
    return side[graph.edges[:, 0]] != side[graph.edges[:, 1]]


def cut_step(graph: Graph) -> float:
    """The greatest common divisor of all cuts if the weights are halves or short decimals, else 0.

    A cut weighs the sum of the degrees on one side less twice the edges within it.
    """
    for scale, largest_sum in ((2.0, 2.0**51), (2e2, 1e9), (2e4, 1e7)):
        if np.abs(graph.weights).sum() >= largest_sum:
            break
        scaled = np.rint(scale * graph.weights)
        if (np.abs(scaled / scale - graph.weights) <= 4e-16 * np.abs(graph.weights)).all():
            degrees = np.bincount(graph.edges.ravel(), scaled.repeat(2))
            step = int(np.gcd.reduce(np.append(2 * scaled, degrees).astype(np.int64))) / scale
            return step if step * MOST_STEPS > graph.weights.clip(min=0).sum() else 0.0
    return 0.0
