"""The three plugins through which SCIP calls the framework."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT

from cutprice.backends.scip import enforcement, heuristics, propagation
from cutprice.backends.scip.guard import Guard
from cutprice.backends.scip.pricing import Pricing
from cutprice.backends.scip.search import Search, Solution, Visit
from cutprice.backends.scip.separation import Separation
from cutprice.model.inequalities import Inequalities

_FOCUSED, _SOLVED = SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.NODESOLVED


class Handler(pyscipopt.Conshdlr):
    """Stands for all that SCIP cannot see: handlers, decisions, and the rows under pricing."""

    def __init__(self, search: Search, guard: Guard, separation: Separation) -> None:
        self.search, self.guard, self.separation = search, guard, separation
        self.originals = list(search.variables.handles)
        self.has_rows = not search.columns.in_use

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        # Any variable may stand in a lazy constraint with either sign.
        for handle in self.originals:
            self.model.addVarLocksType(handle, kind, positive + negative, positive + negative)

    def consinit(self, constraints: Any) -> None:
        self.search.variables.transform(self.model)
        self.search.columns.transform()

    def consexitsol(self, constraints: Any, restart: bool) -> None:
        self.search.rows.release_all()

    def consinitlp(self, constraints: Any) -> dict[str, Any]:
        return {"infeasible": self.guard(self._start_lp, False)}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.guard(self._separate, SCIP_RESULT.CUTOFF)}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.guard(self._enforce, SCIP_RESULT.CUTOFF)}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        enforce = lambda: enforcement.enforce_without_lp(self.search)  # noqa: E731
        return {"result": self.guard(enforce, SCIP_RESULT.CUTOFF)}

    def consprop(self, *_: Any) -> dict[str, Any]:
        if not self.search.nodes.visited or self.model.inProbing() or self.model.inRepropagation():
            return {"result": SCIP_RESULT.DIDNOTRUN}
        return {"result": self.guard(self._propagate, SCIP_RESULT.DIDNOTRUN)}

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        if not self.search.columns.in_use and self.search.formulation.lp:
            self.guard(lambda: self._take(solution), None, limits=False)
        return {"result": SCIP_RESULT.INFEASIBLE}

    def _start_lp(self) -> bool:
        search, infeasible = self.search, False
        if not self.has_rows:
            self.has_rows = True
            infeasible = search.rows.add(Inequalities.of(search.structure.rows), search.nodes.root)
        return infeasible or search.add_pending_rows()

    def _separate(self) -> Any:
        search = self.search
        if not search.has_lp or search.model.inProbing():
            return SCIP_RESULT.DIDNOTRUN
        if search.record.rows_in_lp < len(search.record.rows):
            return SCIP_RESULT.CUTOFF if search.add_pending_rows() else SCIP_RESULT.SEPARATED
        report(search, self.guard)
        heuristics.run_between_rounds(search)
        if search.node_is_beaten:
            return SCIP_RESULT.CUTOFF
        if search.run.finished:
            self.guard.freeze()
            return SCIP_RESULT.CUTOFF
        return self.separation.round()

    def _enforce(self) -> Any:
        return enforcement.enforce_lp(self.search, self.separation)

    def _propagate(self) -> Any:
        search = self.search
        filtered = search.columns.in_use and propagation.apply_filters(search)
        unchanged = SCIP_RESULT.REDUCEDDOM if filtered else SCIP_RESULT.DIDNOTFIND
        return propagation.propagate(search, with_lp=False) or unchanged

    def _take(self, found: Any) -> None:
        """Submit a solution from SCIP's own heuristics or strong branching."""
        search = self.search
        values = search.variables.read(lambda handle: self.model.getSolVal(found, handle))
        if not np.abs(values).max(initial=0) < 1e19:
            return
        integral = enforcement.rounded(search, Solution(values, np.zeros(0)))
        promising = integral and enforcement.value_of(search, integral) < search.limit
        if integral and promising and enforcement.is_feasible(search, integral):
            enforcement.offer(search, integral)


class Events(pyscipopt.Eventhdlr):
    """Follows SCIP from node to node."""

    def __init__(self, search: Search, guard: Guard) -> None:
        self.search, self.guard = search, guard

    def eventinit(self) -> None:
        self.model.catchEvent(_FOCUSED | _SOLVED, self)

    def eventexec(self, event: Any) -> None:
        nodes = self.search.nodes
        if self.guard.frozen is not None:
            return
        if event.getType() == _FOCUSED:
            self.guard.enter(event.getNode())
            self.guard(self._begin_node, None, limits=False)
        else:
            self.guard(nodes.finish, None, limits=False)

    def _begin_node(self) -> None:
        search, env = self.search, self.search.run.env
        search.visit = Visit()
        is_root = search.nodes.visited == 1
        if search.frontier.must_pause(self.model.getNNodesLeft(), begun=not is_root):
            self.guard.freeze()
            return
        # The roots of all parts count as one node, so a limit of one node bounds every part.
        env.nodes += not is_root or not env.nodes
        report(search, self.guard)


class ColumnSource(pyscipopt.Pricer):
    """SCIP's pricer."""

    def __init__(self, search: Search, guard: Guard) -> None:
        self.search, self.guard, self.pricing = search, guard, Pricing(search)

    def pricerredcost(self) -> dict[str, Any]:
        return self.guard(lambda: self._price(False), {"result": SCIP_RESULT.DIDNOTRUN})

    def pricerfarkas(self) -> dict[str, Any]:
        # SCIP cannot give up on an infeasible LP without an error; after a freeze it is not heard.
        return self.guard(lambda: self._price(True), {"result": SCIP_RESULT.SUCCESS})

    def _price(self, farkas: bool) -> dict[str, Any]:
        if self.model.getLPSolstat() == pyscipopt.SCIP_LPSOLSTAT.UNBOUNDEDRAY:
            raise enforcement.unbounded(self.search)
        if not self.model.inProbing():
            report(self.search, self.guard)
        return self.pricing.round(farkas)


def report(search: Search, guard: Guard) -> None:
    """Pass on the bound of the whole tree."""
    model, bounds = search.model, search.run.bounds
    others = model.getBestboundNode()
    least = min(
        model.getFocusNode().getLowerbound(), others.getLowerbound() if others else math.inf
    )
    bound = max(search.objective.safe_bound(least, bounds), search.nodes.root.bound)
    search.frontier.report(bound, guard.snapshot)
