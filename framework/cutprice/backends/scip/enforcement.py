"""What happens to a node once its LP, or its relaxation, has been solved.

SCIP never holds a solution. Each is decoded and evaluated by the problem, and a node is closed
only if its bound reaches the value of a solution evaluated that way.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT

from cutprice.backends.scip import branching, heuristics, propagation, relaxation
from cutprice.backends.scip.search import Search, Solution
from cutprice.backends.scip.separation import HANDLER_TOLERANCE, Separation, handler_cuts
from cutprice.ground.errors import InvalidSolution, PluginError, UsageError
from cutprice.model.columns import Point
from cutprice.model.inequalities import Inequalities
from cutprice.search.bounds import CONTRADICTION

_MAX_LP_PROPAGATIONS = 3
# A decision's row that is violated by more than this has dropped out of the LP.
_LOST_ROW = 1e-4


def rounded(search: Search, solution: Solution) -> Solution | None:
    """The solution with its integers made exact, or None if it is fractional."""
    variables, tolerance = search.variables, search.model.feastol()
    arrays = []
    for values, integer in (
        (solution.coordinates, variables.integer & ~variables.priced),
        (solution.column_values, search.columns.integer()),
    ):
        arrays.append(np.where(integer, np.rint(values), values) + 0.0)
        if (np.abs(arrays[-1] - values) > tolerance).any():
            return None
    return search.assemble(*arrays)


def decode(search: Search, solution: Solution) -> Any:
    """The problem's solution at an integral point that the handlers accept."""
    structure, support = search.structure, search.columns.support(solution.column_values)
    point = Point(lambda space: structure.project(space, solution.coordinates), support)
    return search.formulation.decode(point)


def value_of(search: Search, solution: Solution) -> float:
    """The formulation's objective at a point, in SCIP's units."""
    costs = search.columns.costs()
    total = search.variables.cost @ solution.coordinates + costs @ solution.column_values
    return search.objective.cost_factor * float(total)


def offer(search: Search, solution: Solution) -> bool:
    """Submit an accepted point; False if the formulation has no solution for it."""
    run, decoded = search.run, decode(search, solution)
    if decoded is None:
        return False
    if run.evaluates:
        run.submit(decoded)
    elif (value := search.objective.from_scip(value_of(search, solution))) < run.bounds.primal:
        run.bounds.improve(value, decoded)
    return True


def is_feasible(search: Search, solution: Solution) -> bool:
    """Whether an integral point that no LP has vouched for meets the rows and the handlers."""
    coordinates = solution.coordinates
    rows = Inequalities.of(search.structure.rows)
    slack = HANDLER_TOLERANCE * np.maximum(np.abs(np.clip(rows.upper, 0, 1e3)), 1)
    return (
        not (rows.violations(coordinates) > slack).any()
        and not len(handler_cuts(search, coordinates))
        and not search.run.stopped
    )


def enforce_lp(search: Search, separation: Separation) -> Any:
    if search.model.getLPSolstat() == SCIP_LPSOLSTAT.UNBOUNDEDRAY:
        raise unbounded(search)
    solution = search.solution()
    if restored := _restore_decisions(search, solution):
        return restored
    integral = rounded(search, solution)
    if integral is not None:
        return _enforce_integral(search, separation, solution, integral)
    heuristics.run_before_branching(search)
    if search.node_is_beaten or relaxation.relax(search):
        return SCIP_RESULT.CUTOFF
    if search.lp_is_bound and search.visit.lp_propagations < _MAX_LP_PROPAGATIONS:
        search.visit.lp_propagations += 1
        if changed := propagation.propagate(search, with_lp=True):
            return changed
    if result := branching.branch_by_rule(search):
        return result
    if not search.columns.in_use and search.model.getNLPBranchCands():
        return SCIP_RESULT.FEASIBLE  # SCIP's own rules branch on a variable
    if result := branching.branch_on_fraction(search, solution.coordinates):
        return result
    if result := branching.branch_on_unfixed(search, solution.coordinates):
        return result
    raise UsageError("the columns are fractional, and no branching rule that is on can split them")


def enforce_without_lp(search: Search) -> Any:
    """A node of a tree that relaxations drive, or one whose LP could not be solved."""
    if search.columns.in_use:
        raise PluginError("SCIP could not solve the master LP: its numbers may be badly scaled")
    if relaxation.relax(search):
        return SCIP_RESULT.CUTOFF
    heuristics.run_before_branching(search)
    if search.node_is_beaten or _propagation_empties(search):
        return SCIP_RESULT.CUTOFF
    if (search.nodes.waiting or not search.formulation.lp) and (
        result := branching.branch_by_rule(search)
    ):
        return result
    lower, upper = search.bounds()
    if (lower > upper).any():
        return SCIP_RESULT.CUTOFF
    corner = np.clip(0.0, lower, upper)
    if result := branching.branch_on_unfixed(search, corner):
        return result
    if (lower < upper).any():
        raise PluginError("a node has free continuous variables, and neither an LP nor a bound")
    fixed = Solution(corner, np.zeros(0))
    holds = not (search.local_rows().violations(corner) > HANDLER_TOLERANCE).any()
    if holds and is_feasible(search, fixed) and not offer(search, fixed):
        _settle(search)
    return SCIP_RESULT.CUTOFF


def _propagation_empties(search: Search) -> bool:
    """Where there is no LP, the propagators that need one take the relaxation's point."""
    relaxed = not search.formulation.lp and bool(search.visit.relaxed_points)
    return relaxed and propagation.propagate(search, with_lp=True) == SCIP_RESULT.CUTOFF


def unbounded(search: Search) -> PluginError:
    return PluginError(
        f"the LP of method '{search.run.method.name}' is unbounded: bound its variables"
    )


def _restore_decisions(search: Search, solution: Solution) -> Any:
    """Make sure that the point obeys the node's decisions before anything is concluded from it."""
    record = search.record
    if search.columns.in_use and propagation.apply_filters(search):
        return SCIP_RESULT.REDUCEDDOM
    if record.rows_in_lp < len(record.rows):
        return SCIP_RESULT.CUTOFF if search.add_pending_rows() else SCIP_RESULT.SEPARATED
    rows = search.local_rows()
    lost = np.flatnonzero(rows.violations(solution.coordinates) > _LOST_ROW)
    if not len(lost):
        return None
    infeasible = search.rows.add(rows.take(lost), record, local=True)
    return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED


def _enforce_integral(
    search: Search, separation: Separation, solution: Solution, integral: Solution
) -> Any:
    visit, variables = search.visit, search.variables
    cuts = handler_cuts(search, integral.coordinates)
    if search.run.stopped:
        return SCIP_RESULT.CUTOFF
    if len(cuts):
        # Where the LP's tolerance swallows the cuts, the same point comes back for ever.
        stuck = np.array_equal(visit.last_enforced, solution.coordinates)  # type: ignore[arg-type]
        visit.last_enforced = solution.coordinates
        if not stuck:
            return separation.add(cuts)
        if result := _branch_anyway(search, solution):
            return result
        if variables.integer.all() and not search.columns.in_use:
            return SCIP_RESULT.CUTOFF
    try:
        if not offer(search, integral):
            _settle(search)
            return SCIP_RESULT.CUTOFF
    except InvalidSolution:
        was_exact = np.array_equal(integral.coordinates, solution.coordinates)
        if not was_exact and (result := _branch_anyway(search, solution)):
            return result
        raise
    if search.node_is_beaten:
        return SCIP_RESULT.CUTOFF
    _require_agreement(search, integral)
    return _branch_anyway(search, solution) or SCIP_RESULT.CUTOFF


def _branch_anyway(search: Search, solution: Solution) -> Any:
    """An integral point whose value is in doubt proves nothing while variables are free."""
    if search.nodes.waiting:
        return branching.branch_by_rule(search)
    return branching.branch_on_unfixed(search, solution.coordinates)


def _require_agreement(search: Search, integral: Solution) -> None:
    run, objective = search.run, search.objective
    bounds, modelled = run.bounds, value_of(search, integral)
    allowed = 10 * CONTRADICTION * objective.unit * max(abs(modelled), 1.0) + bounds.tolerance
    if min(bounds.primal, bounds.limit) > objective.from_scip(modelled) + allowed:
        raise PluginError(
            f"method '{run.method.name}' values an accepted point at"
            f" {run.sign * objective.from_scip(modelled):.12g}, but its solution is worse:"
            " a constraint, a cost or `decode` is wrong"
        )


def _settle(search: Search) -> None:
    bound = search.objective.safe_bound(search.node_bound, search.run.bounds)
    search.run.settled = min(search.run.settled, max(bound, search.record.bound))
