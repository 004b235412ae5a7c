"""The sparse binary distance model (thesis, 2.2): d for the edges, and for few pairs besides."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.models.priced import PricedDistances
from cutprice_minla.distance.spaces import Distances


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

    def memory(self, graph: Graph) -> float:
        degrees = np.diff(graph.adjacency.indptr)
        pairs = graph.m + self.transitive * int((degrees * (degrees - 1) // 2).sum())
        # Separators in d look at the point as a matrix for each length.
        return 800 * graph.n * min(pairs, graph.n**2 // 2) + 30 * graph.n**3

    def distances(self, graph: Graph) -> Distances:
        near = np.zeros((graph.n, graph.n))
        near[graph.edges[:, 0], graph.edges[:, 1]] = near[graph.edges[:, 1], graph.edges[:, 0]] = 1
        if self.transitive:
            near += near @ near
        return Distances(graph, np.argwhere(np.triu(near, 1)), shortest_paths=self.shortest_paths)

    def model(self, y: Distances) -> rows.Rows:
        from scipy import sparse

        n, lengths = y.n, np.arange(1, y.n)
        one_length, at_least = rows.per_pair(y.size, np.ones(n - 1)), np.ones(y.size)
        sums = rows.formulation_rows(n, y.pairs, lengths)
        counted = np.full(n - 1, y.complete)
        if self.longer_the_rarer and not y.complete:
            # They only tighten the bound, so they need not be whole: the edges decide the order.
            counted = np.abs(lengths - n // 2) <= 2
            others = np.argwhere(np.triu(y.index < 0, 1))
            at_most_one = rows.per_pair(len(others), np.ones(counted.sum()))
            one_length = sparse.block_diag([one_length, at_most_one])
            at_least = np.append(at_least, np.full(len(others), -np.inf))
            more = rows.formulation_rows(n, others, lengths[counted])
            sums = tuple(map(sparse.hstack, zip(sums, more, strict=True)))
        tallies, special_degrees, big_degrees = sums
        return rows.Rows.stacked(
            (one_length, at_least, 1),
            (tallies, np.where(counted, n - lengths, -np.inf), n - lengths),
            (special_degrees, -np.inf, 2),
            (big_degrees, -np.inf, 1),
        )
