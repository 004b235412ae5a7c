"""An order under change, and the insertion move that every heuristic builds on.

A node's balance is its weight to the right less its weight to the left. When v passes its right
neighbour u the cost changes by size(u) (w − balance(v)) + size(v) (w + balance(u)), w = w(u, v).
Sizes other than 1 belong to nodes that stand for several.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Ints, Order, positions


class Layout(NamedTuple):
    indptr: Ints
    neighbours: Ints
    weights: Floats
    sizes: Floats
    order: Order
    position: Ints
    balance: Floats
    ties: Floats  # scratch by node, all zero between moves
    changes: Floats  # scratch by place


def lay_out(graph: Graph, order: Order, sizes: Floats | None = None) -> Layout:
    """A layout with its own copy of `order`, and weights scaled to a mean of 1."""
    indptr, neighbours, edge_ids = graph.adjacency
    n = graph.n
    weights = graph.weights[edge_ids] / (graph.weights.mean() if graph.weights.any() else 1.0)
    position = positions(order)
    tails = np.repeat(np.arange(n), np.diff(indptr))
    signed = weights * np.sign(position[neighbours] - position[tails])
    return Layout(
        indptr,
        neighbours,
        weights,
        np.ones(n) if sizes is None else sizes,
        np.array(order, dtype=np.int64),
        position,
        np.bincount(tails, signed, n).astype(np.float64),
        np.zeros(n),
        np.zeros(n),
    )


@cutprice.kernel
def price_insertions(layout: Layout, v: int, first: int, last: int) -> None:
    """Set `changes[p]` to the change in cost if v moves to place p, for p from first to last."""
    indptr, neighbours, weights, sizes, order, position, balance, ties, changes = layout
    for arc in range(indptr[v], indptr[v + 1]):
        ties[neighbours[arc]] = weights[arc]
    here, size = position[v], sizes[v]
    changes[here] = 0.0
    change, own = 0.0, balance[v]
    for place in range(here + 1, last + 1):
        u = np.uint64(order[np.uint64(place)])
        change += sizes[u] * (ties[u] - own) + size * (ties[u] + balance[u])
        own -= 2 * ties[u]
        changes[np.uint64(place)] = change
    change, own = 0.0, balance[v]
    for place in range(here - 1, first - 1, -1):
        u = np.uint64(order[np.uint64(place)])
        change += sizes[u] * (ties[u] + own) + size * (ties[u] - balance[u])
        own += 2 * ties[u]
        changes[np.uint64(place)] = change
    for arc in range(indptr[v], indptr[v + 1]):
        ties[neighbours[arc]] = 0.0


@cutprice.kernel
def insert(layout: Layout, v: int, target: int) -> None:
    """Move v to the place `target`; the nodes between close up."""
    indptr, neighbours, weights, _, order, position, balance, _, _ = layout
    here = position[v]
    step = 1 if target > here else -1
    for arc in range(indptr[v], indptr[v + 1]):
        u = neighbours[arc]
        if 0 < (position[u] - here) * step <= (target - here) * step:
            balance[u] += 2 * step * weights[arc]
            balance[v] -= 2 * step * weights[arc]
    while here != target:
        u = order[here + step]
        order[here] = u
        position[u] = here
        here += step
    order[target] = v
    position[v] = target
