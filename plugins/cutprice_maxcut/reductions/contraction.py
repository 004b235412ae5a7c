"""Merging the ends of edges that are known to be cut, or known not to be."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.reductions.step import Step
from cutprice_maxcut.weights import cut_edges


def signed_forest(n: int, edges: Ints, cut: Side) -> tuple[Ints, Side]:
    """Each node's tree and its side relative to the root, when the edges are taken in turn.

    An edge that would close a cycle is skipped. Trees are numbered from 0.
    """
    parent, opposite = np.arange(n), np.zeros(n, dtype=np.bool_)
    _unite(np.ascontiguousarray(edges), np.ascontiguousarray(cut), parent, opposite)
    return (np.cumsum(parent == np.arange(n)) - 1)[parent], opposite


def contract(graph: Graph, edge_ids: Ints, cut: Side, firmness: Floats | None = None) -> Step:
    """Decide for these edges, or rather for a spanning forest of them, whether they are cut.

    The offset is the weight of the cut in which only the firmest node of each tree is sure to
    stay. It should not be negative: that would inflate what is left, and its rounding errors.
    """
    tree, opposite = signed_forest(graph.n, graph.edges[edge_ids], cut)
    if firmness is not None:
        order = np.argsort(-firmness, kind="stable")
        firmest = order[np.unique(tree[order], return_index=True)[1]]
        opposite = opposite ^ opposite[firmest][tree]
    return merge(graph, tree, opposite)


def merge(graph: Graph, group: Ints, opposite: Side) -> Step:
    """Make each group one node. Its members take that node's side, or else the `opposite` one."""
    switched = cut_edges(graph, opposite)
    weights = np.where(switched, -graph.weights, graph.weights)
    merged = Graph.from_edges(int(group.max(initial=-1)) + 1, group[graph.edges], weights)
    return Step(merged, float(graph.weights[switched].sum()), lambda side: side[group] ^ opposite)


@cutprice.kernel
def _root(node: int, parent: Ints, opposite: Side) -> tuple[int, bool]:
    flipped = False
    while parent[node] != node:
        above = parent[node]
        opposite[node] ^= opposite[above]
        parent[node] = parent[above]
        flipped ^= opposite[node]
        node = parent[node]
    return node, flipped


@cutprice.kernel
def _unite(edges: Ints, cut: Side, parent: Ints, opposite: Side) -> None:
    for edge in range(len(edges)):
        first, first_flipped = _root(edges[edge, 0], parent, opposite)
        second, second_flipped = _root(edges[edge, 1], parent, opposite)
        if first != second:
            parent[max(first, second)] = min(first, second)
            opposite[max(first, second)] = cut[edge] ^ first_flipped ^ second_flipped
    for node in range(len(parent)):
        parent[node], opposite[node] = _root(node, parent, opposite)
