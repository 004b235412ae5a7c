"""The two plugins through which SCIP's tree calls the framework."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT

from cutprice.backends.scip.steps import NodeSteps

_FOCUSED, _SOLVED = SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.NODESOLVED
# Ahead of SCIP's handler of integrality, so that our rules branch first.
_ENFORCEMENT_PRIORITY = 1000
_CHECK_PRIORITY = -(10**8)


def include_callbacks(model: pyscipopt.Model, steps: NodeSteps, variables: Sequence[Any]) -> None:
    model.includeConshdlr(
        _Handler(steps, variables),
        "cutprice",
        "the components of cutprice",
        enfopriority=_ENFORCEMENT_PRIORITY,
        chckpriority=_CHECK_PRIORITY,
        sepafreq=1,
        propfreq=1,
        needscons=False,
    )
    model.includeEventhdlr(_Events(steps), "cutprice", "follows the nodes")


class _Handler(pyscipopt.Conshdlr):
    """Stands for all that SCIP cannot see. It accepts no solution, so that SCIP holds none."""

    def __init__(self, steps: NodeSteps, variables: Sequence[Any]) -> None:
        self.steps, self.variables = steps, variables

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        # Any variable may stand in a lazy constraint with either sign.
        for handle in self.variables:
            self.model.addVarLocksType(handle, kind, positive + negative, positive + negative)

    def consinit(self, constraints: Any) -> None:
        self.steps.begin(self.variables)

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        if self.model.inProbing():
            return {"result": SCIP_RESULT.DIDNOTRUN}
        return {"result": self.steps.guarded(self.steps.separate, SCIP_RESULT.CUTOFF)}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.steps.guarded(lambda: self.steps.enforce(True), SCIP_RESULT.CUTOFF)}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": self.steps.guarded(lambda: self.steps.enforce(False), SCIP_RESULT.CUTOFF)}

    def consprop(self, *_: Any) -> dict[str, Any]:
        if not self.steps.visited or self.model.inProbing() or self.model.inRepropagation():
            return {"result": SCIP_RESULT.DIDNOTRUN}
        return {"result": self.steps.guarded(self.steps.propagate, SCIP_RESULT.DIDNOTRUN)}

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        self.steps.guarded(lambda: self.steps.take(solution), None)
        return {"result": SCIP_RESULT.INFEASIBLE}


class _Events(pyscipopt.Eventhdlr):
    """Follows SCIP from node to node."""

    def __init__(self, steps: NodeSteps) -> None:
        self.steps = steps

    def eventinit(self) -> None:
        self.model.catchEvent(_FOCUSED | _SOLVED, self)

    def eventexec(self, event: Any) -> None:
        if event.getType() == _FOCUSED:
            self.steps.focus(event.getNode())
        else:
            self.steps.guarded(self.steps.finish, None)
