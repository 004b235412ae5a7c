"""Edges so heavy that some maximum cut follows their sign."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.reductions.contraction import contract
from cutprice_maxcut.reductions.step import Step


def never_cut(graph: Graph) -> Side:
    """The negative edges that outweigh all positive ones together, as "same side" rules do."""
    return -graph.weights > graph.weights.clip(min=0).sum()


def contract_dominating_edges(graph: Graph) -> Step | None:
    """Contract each edge that holds half of the absolute weight at one of its ends.

    That end can follow the other at no loss. Doing so from the roots down shows that a whole
    forest of such edges can be contracted at once. Edges that are `never_cut` go first.
    """
    if (walls := np.flatnonzero(never_cut(graph))).size:
        return contract(graph, walls, np.zeros(len(walls), dtype=np.bool_))
    ends, size = graph.edges.ravel(), np.abs(graph.weights).repeat(2)
    dominating = np.flatnonzero((2 * size >= node_totals(graph)[ends]) & (size > 0))
    followers, one_each = np.unique(ends[dominating], return_index=True)
    firmness = np.full(graph.n, np.inf)  # weights rise towards the roots
    firmness[followers] = size[dominating[one_each]]
    return _follow_signs(graph, dominating[one_each] // 2, firmness)


def contract_dominating_triangles(graph: Graph) -> Step | None:
    """Contract uv where a triangle uvw is not frustrated and holds half the weight at u and at v.

    A cut that goes against uv also goes against uw or vw, and then u or v can move at no loss.
    """
    size, totals = np.abs(graph.weights), node_totals(graph)
    heaviest = np.zeros(graph.n)
    np.maximum.at(heaviest, graph.edges.ravel(), size.repeat(2))
    at_ends = 2 * (size[:, None] + heaviest[graph.edges]) >= totals[graph.edges]
    hopeful = at_ends[:, 0] & at_ends[:, 1]
    if not hopeful.any():
        return None
    taken, firmness = np.zeros(graph.n, dtype=np.bool_), np.zeros(graph.n)
    edges, weights = np.array(graph.edges), np.array(graph.weights)
    _confirm_triangles(*graph.adjacency, edges, weights, totals, hopeful, taken, firmness)
    return _follow_signs(graph, np.flatnonzero(hopeful), firmness)


def node_totals(graph: Graph) -> Floats:
    """The absolute weight of the edges at each node."""
    totals = np.bincount(graph.edges.ravel(), np.abs(graph.weights).repeat(2), graph.n)
    return totals.astype(np.float64)


def _follow_signs(graph: Graph, edge_ids: Ints, firmness: Floats) -> Step | None:
    if not len(edge_ids):
        return None
    return contract(graph, edge_ids, graph.weights[edge_ids] > 0, firmness)


@cutprice.kernel
def _confirm_triangles(
    indptr: Ints,
    neighbours: Ints,
    edge_ids: Ints,
    edges: Ints,
    weights: Floats,
    totals: Floats,
    hopeful: Side,
    taken: Side,
    firmness: Floats,
) -> None:
    """Leave `hopeful` set for edges that pass. Their triangles share no node."""
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        if indptr[u + 1] - indptr[u] > indptr[v + 1] - indptr[v]:
            u, v = v, u
        uv, candidate = weights[edge], hopeful[edge]
        hopeful[edge] = False
        if not candidate or taken[u] or taken[v]:
            continue
        for entry in range(indptr[u], indptr[u + 1]):
            w, uw = neighbours[entry], weights[edge_ids[entry]]
            if taken[w] or 2 * (abs(uv) + abs(uw)) < totals[u]:
                continue
            low, high = indptr[v], indptr[v + 1] - 1
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if neighbours[middle] < w else (low, middle)
            vw = weights[edge_ids[low]]
            frustrated = (uv > 0) ^ (uw > 0) ^ (vw > 0)
            if neighbours[low] == w and not frustrated and 2 * (abs(uv) + abs(vw)) >= totals[v]:
                hopeful[edge] = taken[u] = taken[v] = taken[w] = True
                firmness[v if uw > 0 else u] = 1.0
                break
