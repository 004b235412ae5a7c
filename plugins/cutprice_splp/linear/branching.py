"""Branching on sites. Opening one moves the bound far more than closing it, so the rule prefers
sites that are far open already, where closing moves it too.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.linear.sites import Sites

_FRACTIONAL = 1e-6


class SiteBranching(cutprice.BranchingRule):
    """Branches on the fractional site with the most fixed cost at stake, opening it first."""

    name = "site-branching"
    problem = "splp"
    space = Sites

    def branch(self, space: Sites, node: cutprice.Node) -> list[cutprice.Inequality] | None:
        point, fixed = node.point, np.abs(space.instance.fixed)
        candidates = np.flatnonzero(np.minimum(point, 1 - point) > _FRACTIONAL)
        if not len(candidates):
            return None
        stake = point * np.minimum(1, 8 * (1 - point)) * (fixed + (fixed.mean() or 1.0))
        site = int(candidates[stake[candidates].argmax()])
        return [cutprice.Inequality(site, lower=1), cutprice.Inequality(site, upper=0)]
