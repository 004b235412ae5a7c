"""Bounds that count how many edges can be short. The heaviest edges get the shortest lengths."""

from __future__ import annotations

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Ints
from cutprice_minla.meshes import disjoint_meshes, mesh_edges, mesh_optimum


def degree_bound(graph: Graph, stop: Flag) -> float:
    """At each node, at most two edges have any one length."""
    ends, weights = graph.edges.ravel(), graph.weights.repeat(2)
    by_node = np.lexsort((-weights, ends))
    rank = np.arange(len(ends)) - np.searchsorted(ends[by_node], ends[by_node])
    return float((weights[by_node] * (rank // 2 + 1)).sum()) / 2


def edge_bound(graph: Graph, stop: Flag) -> float:
    """At most n − k edges have the length k."""
    return float((_falling(graph) * _shortest_lengths(graph.n, graph.m)).sum())


def path_bound(graph: Graph, stop: Flag) -> float:
    """The cost of the highest power of a path that has no more edges (Juvan and Mohar)."""
    lengths = _shortest_lengths(graph.n, graph.m + 1)
    in_power = lengths[:-1] < lengths[-1]
    return float((_falling(graph) * lengths[:-1] * in_power).sum())


def mesh_bound(graph: Graph, stop: Flag) -> float:
    """The optima of edge-disjoint meshes, and the degree or edge bound of the weight left over."""
    keys = graph.edges[:, 0] * graph.n + graph.edges[:, 1]
    by_key, left, total = np.argsort(keys), graph.weights.copy(), 0.0
    for mesh in disjoint_meshes(graph, stop):
        pairs = np.sort(mesh_edges(mesh), axis=1)
        edges = by_key[np.searchsorted(keys, pairs[:, 0] * graph.n + pairs[:, 1], sorter=by_key)]
        weight = float(left[edges].min())
        total += weight * mesh_optimum(*mesh.shape)[0]
        left[edges] -= weight
    if not total:
        return 0.0
    rest = Graph(graph.labels, graph.edges, left)
    return total + max(degree_bound(rest, stop), edge_bound(rest, stop))


def _falling(graph: Graph) -> Floats:
    return np.sort(graph.weights)[::-1]


def _shortest_lengths(n: int, count: int) -> Ints:
    return 1 + np.searchsorted(np.arange(n - 1, 0, -1).cumsum(), np.arange(count), side="right")
