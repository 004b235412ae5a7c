"""Branch-and-cut with one cost variable per client (Fischetti, Ljubić and Sinnl).

For a client whose sites cost c_1 ≤ c_2 ≤ ..., each k gives w + Σ_{i<k} (c_k − c_i) y_i ≥ c_k.
The first k at which y_1 + ... + y_k reaches 1 gives the most violated. If the sum never does, the
client is not served, and the cut is Σ y_i ≥ 1.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.cancellation import solve_if_cancelling
from cutprice_splp.dual_ascent import allocate_duals, dual_ascent
from cutprice_splp.instance import Instance
from cutprice_splp.lagrangian.bound import allocate_scratch, raise_bound
from cutprice_splp.linear.sites import Sites, formulate_sites, side_by_side
from cutprice_splp.pegging import peg_fully
from cutprice_splp.problem import report_unservable
from cutprice_splp.site_lists import Core

# Each cost variable runs from 0, at its client's cheapest site, to this at the dearest.
_SPAN = 1000.0
_SERVED = 1 - 1e-7
_CENTRE_ITERATIONS = 300


class SitesAndCosts(cutprice.Space):
    """The site variables, then for each client its cost above its cheapest, in its own `unit`."""

    def __init__(self, core: Core, stop: np.ndarray) -> None:
        super().__init__(core.sites + core.clients)
        self.core, self._stop = core, stop
        spread = core.cost[core.start[1:] - 1] - core.cost[core.start[:-1]]
        self.unit = spread / _SPAN
        self._centre: np.ndarray | None = None

    def centre(self) -> np.ndarray:
        """Nearly the LP's optimum, so that the first rounds find the cuts that hold it."""
        if self._centre is None:
            core, opened = peg_fully(self.core, self._stop)
            dual_ascent(core, allocate_duals(core), 0, 1, self._stop)
            raise_bound(core, allocate_scratch(core), np.inf, _CENTRE_ITERATIONS, 0.0, self._stop)
            self._centre = np.full(self.size, _SPAN)
            self._centre[: self.core.sites] = 0.0
            self._centre[core.origin], self._centre[opened] = core.share, 1.0
        return self._centre


@cutprice.kernel
def _client_cuts(
    core: Core,
    unit: np.ndarray,
    point: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    lower: np.ndarray,
) -> None:
    site, cost, written = core.site, core.cost, 0
    for j in range(core.size[1]):
        begin, end = np.int64(core.start[j]), np.int64(core.start[j + 1])
        critical, served = begin, point[site[begin]]
        while served < _SERVED and critical + 1 < end:
            critical += 1
            served += point[site[critical]]
        if served < 1 - 1e-4:
            for k in range(begin, end):
                indices[written], values[written] = site[k], 1.0
                written += 1
            lower[j] = 1.0
        else:
            for k in range(begin, critical):
                if cost[k] < cost[critical]:
                    indices[written] = site[k]
                    values[written] = (cost[critical] - cost[k]) / unit[j]
                    written += 1
            lower[j] = values[indptr[j]] if written > indptr[j] else 0.0
            indices[written], values[written] = core.size[0] + j, 1.0
            written += 1
        indptr[j + 1] = written


class ClientCostCuts(cutprice.ConstraintHandler):
    """Makes each client's cost variable pay for its cheapest open site."""

    name = "client-cost"
    problem = "splp"
    space = SitesAndCosts
    max_cuts = 5000

    def separate(self, space: SitesAndCosts, point: np.ndarray) -> cutprice.Inequalities:
        core = space.core
        indptr, lower = np.zeros(core.clients + 1, np.int64), np.empty(core.clients)
        indices, values = np.empty(core.pairs, np.int64), np.empty(core.pairs)
        _client_cuts(core, space.unit, point, indptr, indices, values, lower)
        return cutprice.Inequalities(indptr, indices[: indptr[-1]], values[: indptr[-1]], lower)


class BranchAndCut(cutprice.Method):
    """Site variables and one cost variable per client, with the client cost cuts, on SCIP."""

    name = "branch-and-cut"
    problem = "splp"
    exposes = (Sites, SitesAndCosts)

    def solve(self, instance: Instance, run: cutprice.Run) -> None:
        if report_unservable(instance, run) or solve_if_cancelling(self, instance, run):
            return
        options: dict[str, object] = {
            "separation.max_cuts": ClientCostCuts().max_cuts,
            "separation.deep": "centre",
            "separation.deep_weight": 0.8,
            "separation.deep_follow": 0.3,
        }
        formulation, sites = formulate_sites(instance, options)
        space = SitesAndCosts(instance.core, run.stop_flag)
        costs = cutprice.Space(len(instance.clients))
        formulation.variables(costs, space.unit, upper=_SPAN * (space.unit > 0), integer=False)
        formulation.expose(space, side_by_side(sites, costs))
        # The cuts depend on the sites alone, so any costs that are high enough will do.
        formulation.encode = lambda plan: {sites: plan.open, costs: _SPAN * (space.unit > 0)}
        run.search(formulation)
