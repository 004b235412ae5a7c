"""Branching on an edge."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_maxcut.branch_and_cut.propagators import fixed_groups
from cutprice_maxcut.space import EdgeSpace

FRACTIONAL = 1e-6


class HeavyEdge(cutprice.BranchingRule):
    """Branch on a fractional edge between groups of nodes that carry much undecided weight."""

    name = "heavy-edge"
    problem = "maxcut"
    space = EdgeSpace

    def branch(self, space: EdgeSpace, node: cutprice.Node) -> list[cutprice.Inequality] | None:
        x, free = node.point, node.lower < node.upper
        doubt = np.minimum(x, 1 - x) * free
        size = np.abs(space.graph.weights) * free
        size /= size.max(initial=0.0) or 1.0
        if doubt.max(initial=0.0) <= FRACTIONAL:
            return None
        ends = fixed_groups(space, node)[0][space.pairs]
        load = np.bincount(ends.ravel(), (free * (size + FRACTIONAL)).repeat(2))
        score = (doubt > FRACTIONAL) * doubt * load[ends].prod(axis=1)
        edge = int(score.argmax())
        children = [cutprice.Inequality(edge, upper=0), cutprice.Inequality(edge, lower=1)]
        return children[::-1] if x[edge] > 0.5 else children
