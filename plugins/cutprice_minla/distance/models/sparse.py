"""The sparse binary distance model (thesis, 2.2): d for the edges, and for few pairs besides."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Ints, Order
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.models.binary import PricedDistances
from cutprice_minla.distance.spaces import BinaryDistances, Distances

_TUNING: dict[str, object] = {}


class SparseDistance(PricedDistances):
    """The binary distance model on the edges, made exact by an embeddability test."""

    name = "sparse-distance"
    transitive = cutprice.Option(True, "Also model the pairs that have a common neighbour.")
    longer_the_rarer = cutprice.Option(
        True, "Model the five middle lengths of all pairs, so that their counts are equations."
    )
    shortest_paths = cutprice.Option(
        True, "In a cut, let a shortest path stand in for a pair that is not modelled."
    )

    def pairs(self, graph: Graph) -> Ints:
        """The pairs that have all their lengths."""
        from scipy import sparse

        if not self.transitive:
            return graph.edges
        edges = sparse.csr_array((np.ones(graph.m), graph.edges.T), shape=(graph.n, graph.n))
        adjacent = edges + edges.T
        near = sparse.triu(adjacent + adjacent @ adjacent, 1).tocsr()
        near.sort_indices()
        return np.column_stack(near.nonzero()).astype(np.int64)

    def entries(self, graph: Graph) -> int:
        degrees = np.diff(graph.adjacency.indptr)
        pairs = graph.m + self.transitive * int((degrees * (degrees - 1) // 2).sum())
        # Separators in d look at the point as a matrix for each length.
        return 6 * graph.n * min(pairs, graph.n**2 // 2) + graph.n**3 // 10

    def formulate(self, graph: Graph, start: Order, run: cutprice.Run) -> cutprice.Formulation:
        n, y = graph.n, Distances(graph, self.pairs(graph), shortest_paths=self.shortest_paths)
        d = BinaryDistances(y)
        formulation = self.one_length_each(d, start, run.stop_flag, (), _TUNING)
        counts = n - d.lengths
        tallies = {d: rows.per_length(y.size, np.eye(n - 1))}
        special = {d: rows.per_node(n, y.pairs, rows.special_degrees(n))}
        big = {d: rows.per_node(n, y.pairs, rows.big_degrees(n))}
        counted = np.full(n - 1, y.complete)
        if self.longer_the_rarer and not y.complete:
            # They only tighten the bound, so they need not be whole: the edges decide the order.
            counted = np.abs(d.lengths - n // 2) <= 2
            others = np.argwhere(np.triu(y.index < 0, 1))
            middle = formulation.variables(
                cutprice.Space(len(others) * counted.sum()), integer=False
            )
            formulation.constrain(
                {middle: rows.per_pair(len(others), np.ones(counted.sum()))}, upper=1
            )
            tallies[middle] = rows.per_length(len(others), np.eye(n - 1)[:, counted])
            special[middle] = rows.per_node(n, others, rows.special_degrees(n)[:, counted])
            big[middle] = rows.per_node(n, others, rows.big_degrees(n)[:, counted])
        formulation.constrain(tallies, np.where(counted, counts, -np.inf), counts)
        formulation.constrain(special, upper=2)
        formulation.constrain(big, upper=1)
        return formulation
