"""Branch-and-price on the strong formulation: Σ_i x_ij = 1 for each client, and x_ij ≤ y_i.

An assignment variable enters the LP when it prices out, and its linking row when it is violated.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.cancellation import solve_if_cancelling
from cutprice_splp.dual_ascent import allocate_duals, dual_ascent
from cutprice_splp.instance import Instance
from cutprice_splp.linear.sites import Sites, formulate_sites, side_by_side
from cutprice_splp.problem import report_unservable
from cutprice_splp.site_lists import Core

_BATCH = 5000
_FIRST_COLUMNS = 20000


class Assignments(cutprice.Space):
    """One coordinate for each entry of the core's lists: whether that site serves that client."""

    def __init__(self, core: Core) -> None:
        super().__init__(core.pairs)
        self.site, self.start = core.site.astype(np.int64), core.start.astype(np.int64)
        self.client = np.repeat(np.arange(core.clients), np.diff(self.start))
        self.cost = core.cost - core.cost[self.start[self.client]]

    def columns(self, pairs: np.ndarray) -> list[cutprice.Column]:
        return [cutprice.Column(self.cost[pair], [pair]) for pair in pairs.tolist()]


class SitesAndAssignments(cutprice.Space):
    """The site variables, then the assignments; `site` names the site of each assignment."""

    def __init__(self, sites: Sites, assignments: Assignments) -> None:
        super().__init__(sites.size + assignments.size)
        self.sites, self.site = sites.size, assignments.site


class AssignmentPricer(cutprice.Pricer):
    """Prices in each client's best assignment to a site that is not closed."""

    name = "assignment"
    problem = "splp"
    space = Assignments

    def price(
        self, space: Assignments, duals: cutprice.Duals, node: cutprice.Node
    ) -> cutprice.Priced:
        reduced = duals.cost_weight * space.cost - duals.values
        reduced[node.seen_from(Sites).upper[space.site] < 0.5] = np.inf
        least = np.minimum.reduceat(reduced, space.start[:-1])
        best = np.flatnonzero((reduced == least[space.client]) & (reduced < 0))
        _, cheapest = np.unique(space.client[best], return_index=True)
        return cutprice.Priced(space.columns(best[cheapest]), total=np.minimum(least, 0).sum())


class LinkingRows(cutprice.ConstraintHandler):
    """Keeps each assignment at or below its site's variable."""

    name = "linking"
    problem = "splp"
    space = SitesAndAssignments
    max_cuts = _BATCH

    def separate(self, space: SitesAndAssignments, point: np.ndarray) -> cutprice.Inequalities:
        pairs = np.flatnonzero(point[space.sites :] > point[space.site])
        indices = np.column_stack([space.site[pairs], space.sites + pairs]).ravel()
        values = np.tile([1.0, -1.0], len(pairs))
        return cutprice.Inequalities(2 * np.arange(len(pairs) + 1), indices, values, lower=0)


class BranchAndPrice(cutprice.Method):
    """The strong formulation on SCIP, with priced assignments and separated linking rows."""

    name = "branch-and-price"
    problem = "splp"
    exposes = (Sites, Assignments, SitesAndAssignments)

    def solve(self, instance: Instance, run: cutprice.Run) -> None:
        if report_unservable(instance, run) or solve_if_cancelling(self, instance, run):
            return
        options: dict[str, object] = {
            "separation.max_cuts": _BATCH,
            "separation.tailing_rounds": 0,
            "pricing.max_columns": _BATCH,
            "pricing.smoothing": "off",
        }
        formulation, sites = formulate_sites(instance, options)
        core = instance.core.copy()
        assignments = Assignments(core)
        dual_ascent(core, allocate_duals(core), 0, 1, run.stop_flag)
        if run.stopped:
            return
        # The first columns are the pairs that dual ascent pays for, the cheapest first.
        rank = np.arange(core.pairs) - assignments.start[assignments.client]
        early = rank <= _FIRST_COLUMNS // core.clients
        paid_for = np.flatnonzero(early & (core.cost <= core.price[assignments.client]))
        formulation.priced(assignments, assignments.columns(paid_for), integer=False)
        served_once = cutprice.Inequalities(assignments.start, np.arange(core.pairs), 1.0, 1, 1)
        formulation.require(assignments, served_once)
        both = SitesAndAssignments(sites, assignments)
        formulation.expose(both, side_by_side(sites, assignments))
        run.search(formulation)
