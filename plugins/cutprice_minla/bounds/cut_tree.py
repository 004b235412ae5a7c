"""The Gomory-Hu bound: the weights of a cut tree sum to at most the cost of any order."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Ints

WORK = 2 * 10**8  # arcs looked at; the flows found by then are a bound too


def gomory_hu_bound(graph: Graph, stop: Flag) -> float:
    indptr, neighbours, edge_ids = graph.adjacency
    pairs = np.argsort(edge_ids, kind="stable")
    reverse = np.empty_like(pairs)
    reverse[pairs] = pairs.reshape(-1, 2)[:, ::-1].ravel()
    capacity, nodes = graph.weights[edge_ids], np.zeros((4, graph.n), dtype=np.int64)
    return _sum_of_flows(indptr, neighbours, reverse, capacity, capacity.copy(), nodes, WORK, stop)


@cutprice.kernel
def _sum_of_flows(
    indptr: Ints,
    neighbours: Ints,
    reverse: Ints,
    capacity: Floats,
    residual: Floats,
    nodes: Ints,
    work: int,
    stop: Flag,
) -> float:
    """Gusfield's n − 1 maximum flows, each by shortest augmenting paths."""
    parent, seen, reached_by, queue = nodes[0], nodes[1], nodes[2], nodes[3]
    total, search, count = 0.0, 0, 0
    for source in range(1, len(parent)):
        sink = parent[source]
        for arc in range(len(capacity)):
            residual[arc] = capacity[arc]
        work -= len(capacity) // 8
        while True:
            if stop[0] or work < 0:
                return total
            search += 1
            seen[source], queue[0], done, count = search, source, 0, 1
            while done < count and seen[sink] != search:
                v = queue[done]
                done += 1
                work -= indptr[v + 1] - indptr[v]
                for arc in range(indptr[v], indptr[v + 1]):
                    u = neighbours[arc]
                    if seen[u] != search and residual[arc] > 0:
                        seen[u], reached_by[u], queue[count] = search, arc, u
                        count += 1
            if seen[sink] != search:
                break
            flow, v = np.inf, sink
            while v != source:
                flow, v = min(flow, residual[reached_by[v]]), neighbours[reverse[reached_by[v]]]
            total, v = total + flow, sink
            while v != source:
                residual[reached_by[v]] -= flow
                residual[reverse[reached_by[v]]] += flow
                v = neighbours[reverse[reached_by[v]]]
        for place in range(count):
            if queue[place] > source and parent[queue[place]] == sink:
                parent[queue[place]] = source
    return total
