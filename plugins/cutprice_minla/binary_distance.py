"""The binary distance model (thesis, 2.1): d[i, j, k] = 1 if the nodes i and j are k apart.

Its rows are (2.2) to (2.5). The triangles (2.7) are separated, as inequalities of the cut cone.
"""

from __future__ import annotations

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.models.priced import PricedDistances
from cutprice_minla.distance.spaces import Distances


class BinaryDistance(PricedDistances):
    """Branch-and-cut-and-price on one binary variable for each pair of nodes and distance."""

    name = "binary-distance"
    # The rows imply all stars, and with all pairs the triangles imply all odd cycles.
    unhelpful = ("star", "sparser-star", "odd-cycle")

    def memory(self, graph: Graph) -> float:
        return 400 * graph.n**3

    def distances(self, graph: Graph) -> Distances:
        return Distances(graph)

    def model(self, y: Distances) -> rows.Rows:
        lengths = np.arange(1, y.n)
        tallies, special_degrees, big_degrees = rows.formulation_rows(y.n, y.pairs, lengths)
        return rows.Rows.stacked(
            (rows.per_pair(y.size, np.ones(y.n - 1)), 1, 1),
            (tallies, y.n - lengths, y.n - lengths),
            (special_degrees, 2, 2),
            (big_degrees, -np.inf, 1),
        )
