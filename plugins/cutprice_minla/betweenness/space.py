"""The space of the betweenness variables, and the way from its points back to orders."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Order, positions, sparse_weights


class BetweennessSpace(cutprice.Space):
    """Coordinate k m + e is 1 if node k lies between the ends of edge e.

    Connected components stand one after the other, so only `possible[k, e]` can be 1.
    """

    def __init__(self, graph: Graph) -> None:
        from scipy.sparse.csgraph import connected_components

        super().__init__(graph.n * graph.m)
        self.graph = graph
        pattern = sparse_weights(Graph(graph.labels, graph.edges, np.ones(graph.m)))
        self._component = connected_components(pattern, directed=False)[1]
        (u, v), k = graph.edges.T, np.arange(graph.n)[:, None]
        self.possible = (k != u) & (k != v) & (self._component[k] == self._component[u])

    def centre(self) -> Floats:
        return self.possible.ravel() / 3

    def point_of(self, order: Order) -> Floats:
        place = positions(np.asarray(order, dtype=np.int64))
        ends, k = place[self.graph.edges], place[:, None]
        between = (ends.min(axis=1) < k) & (k < ends.max(axis=1))
        return (between & self.possible).ravel().astype(np.float64)

    def order_of(self, point: Floats) -> Order:
        """The order of a whole point, if it has one; some order otherwise.

        The point gives each edge's length. Two edges va and vb leave v in the same direction
        exactly if a lies between v and b, or b between v and a.
        """
        graph = self.graph
        x = np.rint(point).reshape(graph.n, graph.m)
        lengths = 1 + x.sum(axis=0)
        indptr, neighbours, edge_ids = graph.adjacency
        place = np.full(graph.n, np.nan)
        for root in np.unique(self._component, return_index=True)[1]:
            place[root] = 0
            arc = indptr[root]
            # Each entry: a placed node, one of its neighbours, their edge, and its direction.
            pending = [(root, neighbours[arc], edge_ids[arc], 1)] if arc < indptr[root + 1] else []
            while pending:
                v, a, known, direction = pending.pop()
                for arc in range(indptr[v], indptr[v + 1]):
                    b, edge = neighbours[arc], edge_ids[arc]
                    if np.isnan(place[b]):
                        side = direction if a == b or x[a, edge] or x[b, known] else -direction
                        place[b] = place[v] + side * lengths[edge]
                        pending.append((b, v, edge, -side))
        return np.lexsort((place, self._component)).astype(np.int64)
