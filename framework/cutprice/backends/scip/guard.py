"""The frame around every callback from SCIP: errors, stops and limits.

The first callback that sees a stop or an error freezes the list of open nodes, with the node in
focus among them. Whatever SCIP and the components conclude after that is ignored.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_RESULT, SCIP_STAGE

from cutprice.backends.scip.interruption import interrupter
from cutprice.backends.scip.objective import Rescale
from cutprice.backends.scip.search import Search
from cutprice.ground.kernels import compile_clock
from cutprice.model.nodes import Subproblem

# SCIP's own time limit, for an LP that cannot be interrupted, falls this long after ours.
_GRACE_SECONDS = 0.2


class Guard:
    """Holds the frozen subproblems, and the error to raise once SCIP has returned."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self.interrupt = interrupter(search.model)
        self.frozen: list[Subproblem] | None = None
        self.error: BaseException | None = None
        self._focus_bound = -math.inf
        self._compiled = -1.0

    def __call__(self, action: Callable[[], Any], otherwise: Any, *, limits: bool = True) -> Any:
        """Run `action`, or answer `otherwise` to let SCIP wind down."""
        search = self._search
        if self.frozen is not None:
            return otherwise
        try:
            if not search.run.stopped:
                search.forget_snapshots()
                if limits:
                    self.note_bound()
                answer = action()
                if not search.run.stopped:
                    if limits:
                        search.update_limit()
                        self.update_time_limit()
                    return answer
                if answer == SCIP_RESULT.BRANCHED:  # SCIP must be told of children that exist
                    otherwise = answer
            self.freeze()
        except Rescale as request:
            search.unexpected_cost = request.cost
            self.freeze()
        except BaseException as error:
            self._fail(error)
        return otherwise

    def enter(self, node: Any) -> None:
        """Put the new focus on record, even after a stop: it has left SCIP's queue."""
        self._focus_bound = -math.inf
        try:
            self._search.nodes.focus(node)
            self._focus_bound = node.getLowerbound()
        except BaseException as error:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        self.error, self.frozen = error, []
        self.interrupt()

    def note_bound(self) -> None:
        """Keep the bound of the node in focus while it can be trusted: before any stop."""
        search = self._search
        if search.nodes.visited and search.nodes.current_is_open and not search.model.inProbing():
            bound = search.model.getFocusNode().getLowerbound()
            if bound < search.limit and not search.run.stopped:
                self._focus_bound = max(self._focus_bound, bound)

    def snapshot(self) -> list[Subproblem]:
        return self._search.nodes.snapshot(self._focus_bound)

    def freeze(self) -> None:
        self.frozen = self.snapshot()
        if self._search.model.getStage() != SCIP_STAGE.SOLVED:
            self.interrupt()

    def update_time_limit(self) -> None:
        limits, model = self._search.run.env.limits, self._search.model
        if math.isfinite(limits.time_limit) and compile_clock.seconds != self._compiled:
            self._compiled = compile_clock.seconds
            left = max(limits.seconds_left, 0.0) + _GRACE_SECONDS
            model.setParam("limits/time", min(model.getSolvingTime() + left, 1e19))
