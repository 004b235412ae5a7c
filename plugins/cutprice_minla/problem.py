"""The minimum linear arrangement problem."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_minla.arrangement import Order, cost

MOST_STEPS = 1e12  # beyond so many, rounding errors in a bound can exceed one step
HEAVIEST, LIGHTEST = 1e150, 1e-150  # of the largest weight, so that no sum or square overflows


class MinLA(cutprice.Problem):
    """Place a graph's nodes on a line, one apart, so that the weighted edge lengths sum least.

    An instance is a Graph, and a solution holds its nodes from left to right.
    """

    name = "minla"
    sense = "min"
    reads = ("graph",)

    def load(self, data: Any) -> Graph:
        graph = as_graph(data, prefer_pattern=True)
        if (negative := np.flatnonzero(graph.weights < 0)).size:
            u, v = (graph.labels[node] for node in graph.edges[negative[0]])
            raise cutprice.InputError(
                f"the edge between {u} and {v} weighs {graph.weights[negative[0]]:g},"
                " and a linear arrangement needs weights of at least 0"
            )
        if graph.weights.any() and not LIGHTEST <= graph.weights.max() <= HEAVIEST:
            raise cutprice.InputError(
                f"the largest weight is {graph.weights.max():g};"
                f" scale the weights so that it lies between {LIGHTEST:g} and {HEAVIEST:g}"
            )
        return graph

    def notes(self, instance: Graph) -> Sequence[str]:
        return [f"{instance.n} nodes, {instance.m} edges"]

    def evaluate(self, instance: Graph, solution: Order) -> float:
        order = np.asarray(solution)
        if order.shape != (instance.n,) or (np.sort(order) != np.arange(instance.n)).any():
            raise cutprice.InvalidSolution(
                f"an order must hold each of the {instance.n} nodes once;"
                f" this one has {order.size} entries"
            )
        return cost(instance, order.astype(np.int64))

    def encode(self, instance: Graph, solution: Order) -> Mapping[str, Any]:
        return {
            "order": np.fromiter(instance.labels, object, instance.n)[
                np.asarray(solution, np.int64)
            ].tolist()
        }

    def decode(self, instance: Graph, encoded: Mapping[str, Any]) -> Order:
        return cutprice.indices_of(encoded.get("order"), instance.labels, "node")

    def step(self, instance: Graph) -> float:
        """The greatest common divisor of weights that are whole, or short decimals."""
        weights = instance.weights
        mean_cost = weights.sum() * (instance.n + 1) / 3
        for scale, most_steps in ((1.0, MOST_STEPS), (1e4, 1e9)):
            whole = np.rint(scale * weights)
            if weights.any() and whole.max() < 2**53 and _agree(whole / scale, weights):
                step = math.gcd(*np.unique(whole).astype(np.int64).tolist()) / scale
                return step if mean_cost < step * most_steps else 0.0
        return 0.0

    def baseline(self, instance: Graph) -> tuple[Order, float]:
        return np.arange(instance.n), float(instance.weights.sum())

    def size(self, instance: Graph) -> float:
        return instance.n * instance.m


def _agree(rounded: Any, weights: Any) -> bool:
    return bool((np.abs(rounded - weights) <= 4e-16 * weights).all())
