"""Building SCIP's problem, solving it, and reading off what is left open."""

from __future__ import annotations

import numpy as np
from pyscipopt import Expr, ExprCons
from pyscipopt.scip import Term

from cutprice.algorithms.cut_pool import CutPool
from cutprice.backends.scip import enforcement, parameters
from cutprice.backends.scip.callbacks import ColumnSource, Events, Handler
from cutprice.backends.scip.guard import Guard
from cutprice.backends.scip.search import Search
from cutprice.backends.scip.separation import Separation
from cutprice.ground.errors import PluginError
from cutprice.model.inequalities import Inequalities
from cutprice.model.nodes import Subproblem

# Ahead of SCIP's handler of integrality, so that our rules branch first.
_ENFORCEMENT_PRIORITY = 1000
_CHECK_PRIORITY = -(10**8)


def run_search(search: Search, pool: CutPool) -> list[Subproblem]:
    """Solve until the tree is exhausted or frozen."""
    model, env = search.model, search.run.env
    parameters.configure(
        model,
        search.components.settings.scip_parameters(),
        lp=search.formulation.lp,
        pricing=search.columns.in_use,
        seed=env.seed,
        max_age=search.components.separation.max_age,
    )
    if not _build_problem(search):
        return []
    guard = Guard(search)
    if search.run.stopped:
        return guard.snapshot()
    _include_callbacks(search, guard, pool)
    search.update_limit()
    guard.update_time_limit()
    try:
        with env.limits.interrupting(guard.interrupt):
            model.optimizeNogil()
    except Exception as error:
        if guard.frozen is None and not search.run.stopped:
            raise PluginError(f"SCIP failed: {error}") from error
    if guard.error:
        raise guard.error
    return _left_open(search, guard) if guard.frozen is None else guard.frozen


def _build_problem(search: Search) -> bool:
    """False if the root is plainly empty."""
    model, variables = search.model, search.variables
    indices, lower, upper = search.nodes.absorb(search.nodes.root)
    np.maximum.at(variables.lower, indices, lower)
    np.minimum.at(variables.upper, indices, upper)
    rows = Inequalities.of(search.structure.rows)
    if (variables.lower > variables.upper).any() or (rows.lower > rows.upper).any():
        return False
    variables.create(model, search.objective.cost_factor, lambda: search.run.stopped)
    if not search.formulation.lp:
        # With no variable at all, SCIP would take 0 for a bound.
        model.addVar("", "C", None, None, 1.0)
        return True
    if search.columns.in_use or not variables.handles:
        # Stopped on an infeasible master, SCIP fails unless it has something to branch on.
        model.addVar("", "B")
    if not search.columns.in_use and not search.run.stopped:
        _add_constraints(search, rows)
    return True


def _add_constraints(search: Search, rows: Inequalities) -> None:
    terms = [Term(handle) for handle in search.variables.handles]
    starts, values = rows.indptr.tolist(), rows.values.tolist()
    places = search.variables.place[rows.indices].tolist()
    for row, (lower, upper) in enumerate(np.clip([rows.lower, rows.upper], -1e20, 1e20).T.tolist()):
        if not row % 1024 and search.run.stopped:
            return
        coefficients: dict[Term, float] = {}
        for entry in range(starts[row], starts[row + 1]):
            term = terms[places[entry]]
            coefficients[term] = coefficients.get(term, 0.0) + values[entry]
        search.model.addCons(ExprCons(Expr(coefficients), lower, upper))


def _include_callbacks(search: Search, guard: Guard, pool: CutPool) -> None:
    model, components = search.model, search.components
    handler = Handler(search, guard, Separation(search, pool))
    propagates = search.columns.in_use or any(
        not one.component.needs_lp for one in components.propagators
    )
    model.includeConshdlr(
        handler,
        "cutprice",
        "the components of cutprice",
        enfopriority=_ENFORCEMENT_PRIORITY,
        chckpriority=_CHECK_PRIORITY,
        sepafreq=1,
        propfreq=1 if propagates else -1,
        needscons=False,
    )
    model.includeEventhdlr(Events(search, guard), "cutprice", "follows the nodes")
    if search.columns.in_use:
        model.includePricer(ColumnSource(search, guard), "cutprice", "the pricers of cutprice")


def _left_open(search: Search, guard: Guard) -> list[Subproblem]:
    status, env = search.model.getStatus(), search.run.env
    if status == "infeasible" and not search.run.stopped:
        return []
    if status in ("unbounded", "inforunbd"):
        raise enforcement.unbounded(search)
    if status == "optimal":
        raise PluginError("SCIP accepted a solution that cutprice had not checked")
    if status.endswith("nodelimit"):
        env.reached_node_limit = True
    elif status == "timelimit":
        env.limits.stop("time_limit")
    elif not search.run.stopped:
        env.statistics.note(f"SCIP stopped with the status '{status}'.")
        env.limits.stop("interrupted")
    return guard.snapshot()
