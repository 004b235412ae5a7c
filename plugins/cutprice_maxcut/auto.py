"""The choice of a method for each part that the reductions leave.

Cycle inequalities nearly describe the cuts of planar graphs and grids, at a small cost. On graphs
without such a geometry, even very sparse ones, the semidefinite bound is worth its price.
"""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.sdp.method import MAX_NODES

SMALL = 130  # nodes, up to which the semidefinite bound is cheap on any graph
DENSE = 20.0  # the mean degree from which no geometry helps
GRID_LIKE = 1.2  # see `stretch`


class Auto(cutprice.Method):
    """Branch-and-cut for parts that are grid-like or very large, and sdp for the others."""

    name = "auto"
    problem = "maxcut"

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        methods = ["branch-and-cut", "sdp"] if instance.n <= MAX_NODES else ["branch-and-cut"]
        run.delegate(run.preferred(*(methods[::-1] if suits_sdp(instance) else methods)))


def suits_sdp(graph: Graph) -> bool:
    if not SMALL < graph.n <= MAX_NODES:
        return graph.n <= SMALL
    return (
        bool(2 * np.count_nonzero(graph.weights) >= DENSE * graph.n) or stretch(graph) < GRID_LIKE
    )


def stretch(graph: Graph) -> float:
    """The mean distance between nodes, over that in a random graph with the same degrees.

    The node of the highest degree is left out: it may carry a QUBO's linear terms.
    """
    from scipy.sparse import csgraph, csr_array

    edges = graph.edges[graph.weights != 0]
    edges = edges[(edges != np.bincount(edges.ravel(), minlength=1).argmax()).all(axis=1)]
    degrees = np.bincount(edges.ravel())
    growth = degrees @ (degrees - 1) / max(degrees.sum(), 1)  # of a ball's boundary, per step
    if growth <= 1:
        return math.inf
    matrix = csr_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), (graph.n, graph.n))
    sources = edges[:: -(-len(edges) // 8), 0]
    distances = csgraph.dijkstra(matrix, directed=False, indices=sources, unweighted=True)
    return distances[np.isfinite(distances)].mean() * math.log(growth) / math.log(graph.n)
