"""Multilevel annealing: merge tightly tied nodes, order the small graph, and refine level by level.

After Safro, Ron and Brandt's multilevel scheme, with strict aggregation.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Ints, Order, positions
from cutprice_minla.heuristics.annealing import anneal

COARSEST = 12
HEAT = 6.0


def v_cycle(
    graph: Graph,
    guide: Order | None,
    rng: np.random.Generator,
    stop: Flag,
    sweeps: int,
    sizes: Floats | None = None,
) -> Order:
    """A new order, which may be worse. With a `guide`, it keeps that order's broad shape."""
    n = graph.n
    sizes = np.ones(n) if sizes is None else sizes
    order = rng.permutation(n) if guide is None else guide
    if n > COARSEST and not stop[0]:
        place = positions(order)
        group = _merge(graph, sizes, None if guide is None else place, rng)
        count = int(group.max()) + 1
        if count < 0.95 * n and not stop[0]:
            coarse = Graph.from_edges(count, group[graph.edges], graph.weights)
            totals = np.bincount(group, sizes).astype(np.float64)
            centres = np.bincount(group, place * sizes) / totals
            coarse_guide = None if guide is None else np.argsort(centres, kind="stable")
            coarse_order = v_cycle(coarse, coarse_guide, rng, stop, sweeps * 5 // 4, totals)
            order = order[np.argsort(positions(coarse_order)[group[order]], kind="stable")]
    return order if stop[0] else anneal(graph, order, rng, stop, sweeps, HEAT, sizes)


def _merge(graph: Graph, sizes: Floats, place: Ints | None, rng: np.random.Generator) -> Ints:
    """The group of each node."""
    u, v = graph.edges.T
    ties = graph.weights / (sizes[u] * sizes[v]) * rng.uniform(0.7, 1.0, graph.m)
    if place is not None:
        ties /= 1 + np.abs(place[u] - place[v])
    indptr, neighbours, edge_ids = graph.adjacency
    group = np.full(graph.n, -1)
    # Nodes with few neighbours have the least choice, so they choose first.
    turns = np.argsort(np.diff(indptr) * rng.uniform(0.5, 1.0, graph.n))
    limit = 3.5 * float(sizes.mean())
    _aggregate(indptr, neighbours, ties[edge_ids], turns, sizes, limit, group, np.zeros(graph.n))
    return group


@cutprice.kernel
def _aggregate(
    indptr: Ints,
    neighbours: Ints,
    ties: Floats,
    turns: Ints,
    sizes: Floats,
    limit: float,
    group: Ints,
    totals: Floats,
) -> None:
    """Each free node joins its closest neighbour, or less gladly that neighbour's group."""
    count = 0
    for v in turns:
        if group[v] >= 0:
            continue
        best, partner = 0.0, v
        for arc in range(indptr[v], indptr[v + 1]):
            u = neighbours[arc]
            total, tie = (
                (sizes[u], ties[arc]) if group[u] < 0 else (totals[group[u]], ties[arc] / 3)
            )
            if tie > best and total + sizes[v] <= limit:
                best, partner = tie, u
        if group[partner] < 0:
            group[partner], totals[count] = count, sizes[partner]
            count += 1
        if partner != v:
            group[v] = group[partner]
            totals[group[v]] += sizes[v]
