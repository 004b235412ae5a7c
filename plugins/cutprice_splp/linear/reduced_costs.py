"""Fixing sites by their reduced costs, before the branching rules see them."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.linear.sites import Sites

# The LP's reduced costs may be off by this share of their size.
_INACCURACY = 1e-6


class SiteFixing(cutprice.Propagator):
    """Fixes a site whose reduced cost would lift the node's bound beyond the incumbent."""

    name = "site-fixing"
    problem = "splp"
    space = Sites
    needs_lp = True

    def propagate(self, space: Sites, node: cutprice.Node) -> tuple[np.ndarray, np.ndarray] | None:
        gap = self.run.cutoff - node.bound
        if not gap > 0:
            return None
        penalty, free = (1 - _INACCURACY) * node.reduced_costs, node.lower < node.upper
        lower = np.where(free & (-penalty > gap), 1.0, node.lower)
        return lower, np.where(free & (penalty > gap), 0.0, node.upper)
