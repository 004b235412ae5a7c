"""The last resort of a proximal search, whose point can be integral before its bound is exact."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.distance.proximal.master import ProximalDistances
from cutprice_minla.distance.proximal.relaxation import allowed_at


class OnOpenEdge(cutprice.BranchingRule):
    """Two children: the heaviest edge with a choice of lengths has its likeliest, or has not."""

    name = "branch-on-open-edge"
    problem = "minla"
    space = ProximalDistances
    priority = -10

    def branch(
        self, space: ProximalDistances, node: cutprice.Node
    ) -> list[cutprice.Inequality] | None:
        y, allowed = space.distances, space.table(allowed_at(space, node))
        undecided = y.edges[allowed[y.edges].sum(axis=1) > 1]
        if not len(undecided):
            return None
        pair = undecided[y.weights[undecided].argmax()]
        column = np.where(allowed[pair], space.table(node.point)[pair], -1.0).argmax()
        index = space.coordinate(pair, column + 1)
        return [cutprice.Inequality(index, lower=1), cutprice.Inequality(index, upper=0)]
