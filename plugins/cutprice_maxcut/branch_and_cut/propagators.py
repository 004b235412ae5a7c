"""Fixing edges: by their reduced costs, and by paths of edges that are fixed already."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.reductions.contraction import signed_forest
from cutprice_maxcut.space import EdgeSpace, ProximalEdgeSpace


class ReducedCostFixing(cutprice.Propagator):
    """Fix an edge whose other value would cost more than the node's gap."""

    name = "reduced-cost"
    problem = "maxcut"
    space = ProximalEdgeSpace  # with the simplex method, `tree.fixing` does this
    needs_lp = True

    def propagate(self, space: EdgeSpace, node: cutprice.Node) -> tuple[Floats, Floats] | None:
        bound, losses = node.bound, node.reduced_costs
        hopeless = (bound - np.abs(losses) < self.run.cutoff) & (node.lower < node.upper)
        if not hopeless.any():
            return None
        lower = np.where(hopeless & (losses < 0), 1.0, node.lower)
        return lower, np.where(hopeless & (losses > 0), 0.0, node.upper)


class Parity(cutprice.Propagator):
    """Fix an edge whose ends are joined by a path of fixed edges."""

    name = "parity"
    problem = "maxcut"
    space = EdgeSpace

    def propagate(self, space: EdgeSpace, node: cutprice.Node) -> tuple[Floats, Floats] | None:
        group, side = fixed_groups(space, node)
        u, v = space.pairs.T
        implied, cut = group[u] == group[v], side[u] != side[v]
        return np.where(implied & cut, 1.0, node.lower), np.where(implied & ~cut, 0.0, node.upper)


def fixed_groups(space: EdgeSpace, node: cutprice.Node) -> tuple[Ints, Side]:
    """The groups of nodes that fixed edges tie together, and each node's side in its group."""
    fixed = node.lower == node.upper
    return signed_forest(space.n, space.pairs[fixed], node.lower[fixed] > 0.5)
