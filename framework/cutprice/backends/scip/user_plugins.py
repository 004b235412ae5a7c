"""The two plugins through which a user's own model calls separators and constraint handlers."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from typing import Any

import pyscipopt
from pyscipopt import SCIP_RESULT, Model, Variable

from cutprice.backends.scip.exceptions import callback, pass_exceptions_on
from cutprice.backends.scip.user_space import Terms, UserSpace
from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats

# Ahead of SCIP's general cuts, and behind all its constraints: a handler may rely on those.
_SEPARATION_PRIORITY = 1000
_HANDLER_PRIORITY = -8_000_000

_numbers = itertools.count(1)


def include_separator(
    model: Model, space: UserSpace, separate: Callable[[Floats, int], Inequalities]
) -> None:
    """`separate` gives the cuts for a point at a depth."""
    pass_exceptions_on()
    name = f"cutprice{next(_numbers)}"
    plugin = _Separator(space, separate)
    model.includeSepa(plugin, name, "separators of cutprice", _SEPARATION_PRIORITY, freq=1)
    # By default SCIP calls a separator only at the depths 1, 4, 16 and so on.
    model.setParam(f"separating/{name}/expbackoff", 1)


def include_handler(
    model: Model, space: UserSpace, violated: Callable[[Floats], Inequalities]
) -> None:
    """`violated` gives the lazy constraints that an integral point breaks."""
    pass_exceptions_on()
    name = f"cutprice{next(_numbers)}"
    plugin = _Handler(space, violated)
    model.includeConshdlr(
        plugin,
        name,
        "constraint handlers of cutprice",
        enfopriority=_HANDLER_PRIORITY,
        chckpriority=_HANDLER_PRIORITY,
    )
    # A constraint that SCIP cannot read keeps it from splitting the model into components, from
    # trusting the symmetries of the rest, and from presolving as if all rows were known.
    model.addPyCons(model.createCons(plugin, name))
    model.setParam("misc/usesymmetry", 0)


class _Separator(pyscipopt.Sepa):
    def __init__(self, space: UserSpace, separate: Callable[[Floats, int], Inequalities]) -> None:
        self.space, self.separate = space, separate

    @callback(lambda model: SCIP_RESULT.DIDNOTRUN)
    def sepaexeclp(self) -> Any:
        model, result = self.model, SCIP_RESULT.DIDNOTFIND
        cuts = self.separate(self.space.point(Variable.getLPSol), model.getDepth())
        for terms, lower, upper in self.space.rows(cuts):
            row = model.createEmptyRowSepa(self, self.name, lower, upper, local=False)
            result = _add_cut(model, row, terms) or result
            if result == SCIP_RESULT.CUTOFF:
                break
        return result


def _postpone(model: Model) -> Any:
    """Hand the node on to a single child, so that a failure loses no solution."""
    model.createChild(0, model.getLocalEstimate())
    return SCIP_RESULT.BRANCHED


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, space: UserSpace, violated: Callable[[Floats], Inequalities]) -> None:
        self.space, self.violated = space, violated

    def constrans(self, source: Any) -> dict[str, Any]:
        # PySCIPOpt's own copy would release the original once for every solve.
        return {"targetcons": self.model.createCons(self, self.name)}

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        # Any variable may stand in a lazy constraint with either sign.
        for variable in self.space.variables:
            self.model.addVarLocksType(variable, kind, positive + negative, positive + negative)

    @callback(lambda model: SCIP_RESULT.INFEASIBLE)
    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Any:
        return SCIP_RESULT.INFEASIBLE if len(self._broken_by(solution)) else SCIP_RESULT.FEASIBLE

    @callback(_postpone)
    def consenfolp(self, constraints: Any, useful: int, is_infeasible: bool) -> Any:
        if is_infeasible:
            return SCIP_RESULT.INFEASIBLE
        model, result = self.model, SCIP_RESULT.FEASIBLE
        cuts = self._broken_by(None)
        for terms, lower, upper in self.space.rows(cuts):
            row = model.createEmptyRowUnspec(self.name, lower, upper, local=False)
            result = _add_cut(model, row, terms, pooled=True) or result
            if result == SCIP_RESULT.CUTOFF:
                break
        # Where only the rounded point breaks the rows, SCIP has to branch.
        return SCIP_RESULT.INFEASIBLE if len(cuts) and result == SCIP_RESULT.FEASIBLE else result

    @callback(_postpone)
    def consenfops(self, constraints: Any, useful: int, *known_to_fail: bool) -> Any:
        return SCIP_RESULT.INFEASIBLE if any(known_to_fail) else self._enforce_without_lp(None)

    @callback(_postpone)
    def consenforelax(self, solution: Any, constraints: Any, useful: int, fails: bool) -> Any:
        return SCIP_RESULT.INFEASIBLE if fails else self._enforce_without_lp(solution)

    def _enforce_without_lp(self, solution: Any) -> Any:
        if not len(self._broken_by(solution)):
            return SCIP_RESULT.FEASIBLE
        can_branch = self.model.getPseudoBranchCands()[1]
        return SCIP_RESULT.INFEASIBLE if can_branch else SCIP_RESULT.SOLVELP

    def _broken_by(self, solution: Any) -> Inequalities:
        value_of = functools.partial(self.model.getSolVal, solution)
        return self.violated(self.space.point(value_of, rounded=True))


def _add_cut(model: Model, row: Any, terms: Terms, pooled: bool = False) -> Any:
    """Fill, add and release a row. Returns SCIP's result, or None if it cuts nothing off."""
    model.cacheRowExtensions(row)
    for variable, value in terms:
        model.addVarToRow(row, variable, value)
    model.flushRowExtensions(row)
    activity, result = model.getRowLPActivity(row), None
    if model.isFeasNegative(min(activity - row.getLhs(), row.getRhs() - activity)):
        # The cuts have been chosen already.
        is_infeasible = model.addCut(row, forcecut=True)
        result = SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED
        if pooled and not is_infeasible:
            model.addPoolCut(row)
    model.releaseRow(row)
    return result
