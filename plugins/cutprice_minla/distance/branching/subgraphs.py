"""Branching on the total length of the edges among a node and its neighbours."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_minla.distance.branching.base import Children, DistanceRule, fractionality
from cutprice_minla.distance.cuts.shapes import MOST_NODES
from cutprice_minla.distance.cuts.subgraphs import neighbourhood_ranks
from cutprice_minla.distance.spaces import Distances


class OnSubgraph(DistanceRule):
    """A child for each total length of the neighbourhood that is farthest above its rank.

    The totals beyond the point's share one child: most of them are far too costly to matter.
    """

    name = "branch-on-subgraph"
    space = Distances
    max_nodes = cutprice.Option(6, "The most nodes in one subgraph.", minimum=3, maximum=MOST_NODES)

    def split(self, space: Distances, node: cutprice.Node) -> Children | None:
        ranks = neighbourhood_ranks(space, self.max_nodes)
        excess = -ranks.violations(node.point)
        candidates = np.flatnonzero((fractionality(excess) > 0) & (excess > 0))
        if not len(candidates):
            return None
        best = candidates[excess[candidates].argmax()]
        (row,) = ranks.take([best])
        above = math.ceil(row.lower + excess[best])
        totals = range(above, round(row.lower) - 1, -1)
        exact = [[cutprice.Inequality(row.indices, 1.0, total, total)] for total in totals]
        return [*exact, [cutprice.Inequality(row.indices, lower=above + 1)]]
