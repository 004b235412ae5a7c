"""Multiflow feasibility.

By the Japanese theorem, demands d can be routed within capacities c unless some metric μ has
μ·(c − d) < 0. Paths are generated for the largest share of the demands that fits; the duals of the
capacities are edge lengths, and their shortest paths give μ.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.arrays import Floats, Ints

TOLERANCE = 1e-8


@dataclass(frozen=True)
class Multiflow:
    """The answer, with its proof.

    If `feasible`, `paths` maps paths, as tuples of nodes, to the flow on them. If not, `metric`
    holds distances between `nodes`, scaled to at most 1, under which the demands need more than the
    capacities offer, by `violation`.
    """

    feasible: bool
    nodes: tuple[Hashable, ...]
    paths: Mapping[tuple[Hashable, ...], float] | None = None
    metric: Floats | None = None
    violation: float = 0.0


def multiflow(capacities: Any, demands: Any) -> Multiflow:
    """Route all demands at once through an undirected network, or show that this is impossible.

    Each argument is a dict {(u, v): amount}, a symmetric matrix, or a networkx graph with weights.
    Capacities may be exceeded by a share of 1e-8 or so. Raises InputError for a negative amount.
    """
    from scipy.sparse import csgraph, csr_array

    nodes, network, wanted = _graphs(capacities, demands)
    if not wanted.m:
        return Multiflow(True, nodes, {})
    edge_at = {(i, j): e for e, (i, j) in enumerate(network.edges.tolist())}
    sources, source_of = np.unique(wanted.edges[:, 0], return_inverse=True)
    routes: dict[tuple[int, ...], tuple[int, list[int]]] = {}
    lengths, prices, flows = 1 / network.weights, np.full(wanted.m, np.inf), np.zeros(0)
    while True:
        graph = csr_array((lengths, tuple(network.edges.T)), (network.n,) * 2)
        distances, before = csgraph.dijkstra(graph, False, sources, return_predecessors=True)
        needed = distances[source_of, wanted.edges[:, 1]]
        if needed @ wanted.weights > (1 + TOLERANCE) * (lengths @ network.weights):
            metric = csgraph.dijkstra(graph, False)
            apart = np.isinf(needed).any()
            metric = np.isinf(metric) * 1.0 if apart else np.minimum(metric / needed.max(), 1.0)
            totals = [metric[tuple(one.edges.T)] @ one.weights for one in (wanted, network)]
            return Multiflow(False, nodes, metric=metric, violation=float(totals[0] - totals[1]))
        known = len(routes)
        for k in np.flatnonzero(needed < prices * (1 - TOLERANCE / 10)).tolist():
            path = [int(wanted.edges[k, 1])]
            while (node := int(before[source_of[k], path[-1]])) >= 0:
                path.append(node)
            edges = [edge_at[min(pair), max(pair)] for pair in itertools.pairwise(path)]
            routes.setdefault(tuple(reversed(path)), (k, edges))
        if len(routes) == known:
            break
        load, flows, lengths, prices = _least_load(network, wanted, list(routes.values()))
        if load <= 1:
            break
    used = ((path, flow) for path, flow in zip(routes, flows.tolist(), strict=True) if flow > 0)
    return Multiflow(True, nodes, {tuple(nodes[v] for v in path): flow for path, flow in used})


def _least_load(
    network: Graph, wanted: Graph, routes: list[tuple[int, list[int]]]
) -> tuple[float, Floats, Floats, Floats]:
    """The least factor on the capacities that lets the routes carry the demands.

    Also returns each route's flow, and the duals as lengths of edges and prices of demands.
    """
    from scipy import optimize, sparse

    commodity: Ints = np.array([k for k, _ in routes])
    edges = np.concatenate([used for _, used in routes])
    owner = np.repeat(np.arange(len(routes)), [len(used) for _, used in routes])
    shares = wanted.weights[commodity[owner]] / network.weights[edges]
    loads = sparse.csr_array((shares, (edges, owner)), (network.m, len(routes)))
    splits = sparse.eye_array(wanted.m, format="csc")[:, commodity]
    answer = optimize.linprog(
        np.append(np.zeros(len(routes)), 1.0),
        sparse.hstack([loads, -np.ones((network.m, 1))]),
        np.zeros(network.m),
        sparse.hstack([splits, np.zeros((wanted.m, 1))]),
        np.ones(wanted.m),
        options={"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    )
    if not answer.success:
        raise cutprice.PluginError(f"the multiflow's linear program failed: {answer.message}")
    lengths = np.maximum(-answer.ineqlin.marginals, 0.0) / network.weights
    flows = answer.x[:-1] * wanted.weights[commodity]
    return answer.fun, flows, lengths, answer.eqlin.marginals / wanted.weights


def _graphs(capacities: Any, demands: Any) -> tuple[tuple[Hashable, ...], Graph, Graph]:
    """Both as graphs on the same nodes, without the pairs whose amount is 0."""
    index: dict[Hashable, int] = {}
    listings = []
    for data, what in ((capacities, "capacity"), (demands, "demand")):
        if not isinstance(data, Mapping):
            graph = as_graph(data)
            for label in graph.labels:
                index.setdefault(label, len(index))
            pairs = ((graph.labels[i], graph.labels[j]) for i, j in graph.edges.tolist())
            data = dict(zip(pairs, graph.weights.tolist(), strict=True))
        ends, amounts = [], []
        for pair, amount in data.items():
            if not (isinstance(pair, tuple) and len(pair) == 2 and 0 <= amount < math.inf):
                cause = f"a {what} must be a finite amount of 0 or more between two nodes"
                raise cutprice.InputError(f"{cause}, not {pair!r}: {amount!r}")
            nodes = [index.setdefault(label, len(index)) for label in pair]
            if amount:
                ends.append(nodes)
                amounts.append(amount)
        listings.append((ends, amounts))
    network, wanted = (Graph.from_edges(len(index), *listing) for listing in listings)
    return tuple(index), network, wanted
