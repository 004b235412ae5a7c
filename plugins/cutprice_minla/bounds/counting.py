"""Bounds that count how many edges can be short. The heaviest edges get the shortest lengths."""

from __future__ import annotations

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Ints
from cutprice_minla.meshes import disjoint_meshes, mesh_edges, mesh_optimum


def degree_bound(graph: Graph, stop: Flag) -> float:
    """At each node, at most two edges have any one length."""
    return _cost_of_stars(graph.edges.ravel(), graph.weights.repeat(2)) / 2


def star_bound(graph: Graph, stop: Flag) -> float:
    """The same, with each edge counted in full at its end of higher degree. It suits hubs."""
    u, v = graph.edges.T
    degrees = np.bincount(graph.edges.ravel(), minlength=graph.n)
    return _cost_of_stars(np.where(degrees[u] >= degrees[v], u, v), graph.weights)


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


def _cost_of_stars(centres: Ints, weights: Floats) -> float:
    by_centre = np.lexsort((-weights, centres))
    rank = np.arange(len(centres)) - np.searchsorted(centres[by_centre], centres[by_centre])
    return float((weights[by_centre] * (rank // 2 + 1)).sum())


def _falling(graph: Graph) -> Floats:
    return np.sort(graph.weights)[::-1]


def _shortest_lengths(n: int, count: int) -> Ints:
    return 1 + np.searchsorted(np.arange(n - 1, 0, -1).cumsum(), np.arange(count), side="right")
