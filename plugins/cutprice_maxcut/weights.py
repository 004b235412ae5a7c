"""The edges of a cut, and the values that their weight can take."""

from __future__ import annotations

import numpy as np

from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side

MOST_STEPS = 2e12  # beyond so many, rounding errors in a bound can exceed one step


def cut_edges(graph: Graph, side: Side) -> Side:
    """For each edge, whether its ends lie on different sides."""
    return side[graph.edges[:, 0]] != side[graph.edges[:, 1]]


def mean_weight(graph: Graph) -> float:
    """The mean absolute weight, a unit in which the gaps of different graphs compare."""
    return float(np.abs(graph.weights).sum() / max(np.count_nonzero(graph.weights), 1))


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
