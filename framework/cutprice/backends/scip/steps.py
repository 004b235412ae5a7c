"""The steps of a node in SCIP's tree.

The first callback that sees a stop or an error freezes the list of open nodes, with the node in
focus among them. Whatever SCIP concludes after that is ignored.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, SCIP_STAGE, Model, Variable

from cutprice.backends.scip.models import interrupter
from cutprice.backends.scip.node_lp import NodeLp
from cutprice.ground.errors import PluginError
from cutprice.model.nodes import Subproblem
from cutprice.search.bcp import branching, solutions
from cutprice.search.bcp.enforcement import Enforcement, Verdict
from cutprice.search.bcp.nodes import TreeNode
from cutprice.search.bcp.propagation import propagate_fully
from cutprice.search.bcp.search import Paused, Search
from cutprice.search.trees import Frontier, bound_of

_LOWER_BOUND = 0


class NodeSteps:
    """What the callbacks do, and the framework's node for each of SCIP's."""

    def __init__(
        self, model: Model, search: Search, enforcement: Enforcement, frontier: Frontier
    ) -> None:
        self._model = model
        self._search = search
        self._enforcement = enforcement
        self._frontier = frontier
        self._interrupt = interrupter(model)
        self._nodes: dict[int, TreeNode] = {}
        self._open: TreeNode | None = search.start.root
        self._doubtful: list[Subproblem] = []
        self._error: BaseException | None = None
        self._is_empty = False
        self._others_bound = -math.inf
        self.frozen: list[Subproblem] | None = None
        self.visited = 0
        search.report = self._report

    def begin(self, variables: Sequence[Variable]) -> None:
        """From here on, SCIP has the variables of the problem that it solves."""
        self.lp = NodeLp(self._model, self._search, variables)

    def guarded(self, action: Callable[[], Any], otherwise: Any) -> Any:
        """Run `action`, or answer `otherwise` to let SCIP wind down."""
        if self.frozen is None:
            try:
                self._search.check_stop()
                return action()
            except Paused:
                self.frozen = self._snapshot()
                self._interrupt()
            except BaseException as error:
                self.fail(error)
        return otherwise

    def fail(self, error: BaseException) -> None:
        self._error, self.frozen = error, self._snapshot()
        self._interrupt()

    def outcome(self) -> tuple[list[Subproblem], list[Subproblem]]:
        status, env = self._model.getStatus(), self._search.run.env
        if self._error:
            self._frontier.keep(self.frozen or [])
            raise self._error
        if self.frozen is not None:
            return self.frozen, []
        if not self._search.run.stopped and status in (
            "infeasible",
            "unbounded",
            "inforunbd",
            "optimal",
        ):
            # What SCIP has concluded without the framework's steps is not taken for proof.
            is_proved = status == "infeasible" and self.visited
            return [], self._doubtful if is_proved else self._search.start.subproblems(
                self._search.start.root
            )
        if status.endswith("nodelimit"):
            env.reached_node_limit = True
        elif status == "timelimit":
            env.limits.stop("time_limit")
        elif not self._search.run.stopped:
            self._search.run.note(f"SCIP stopped with the status '{status}'.")
            env.limits.stop("interrupted")
        return self._snapshot(), []

    def focus(self, node: Any) -> None:
        """Put the new focus on record, even after a stop: it has left SCIP's queue."""
        if self.visited and self.frozen is None:
            self._open = self._nodes.pop(node.getNumber(), None)
            if self._open is None:
                self._open = self._search.start.root
                self.fail(PluginError("SCIP has a node whose decisions are not known"))
        self.visited += 1
        self.guarded(self._enter, None)

    def finish(self) -> None:
        """The node in focus has been closed or split. Adopt the children that SCIP made."""
        search = self._search
        for node in self._model.getChildren():
            if node.getNumber() not in self._nodes:
                steps = [
                    branching.bound_step(
                        search,
                        self.lp.coordinate_of[handle.ptr()],
                        *((value, math.inf) if side == _LOWER_BOUND else (-math.inf, value)),
                    )
                    for handle, value, side in zip(
                        *(node.getParentBranchings() or ((), (), ())), strict=True
                    )
                ]
                self._nodes[node.getNumber()] = TreeNode(search.focus.node, (tuple(steps),))
        self._open = None

    def propagate(self) -> Any:
        search = self._search
        if self._is_empty or search.is_beaten or self.lp.exchange_bounds() is None:
            return SCIP_RESULT.CUTOFF
        return (
            self._sent() or SCIP_RESULT.DIDNOTFIND
            if propagate_fully(search)
            else SCIP_RESULT.CUTOFF
        )

    def separate(self) -> Any:
        if self._model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        if result := self._read_lp(proves=self.visited == 1):
            return result
        verdict = self._enforcement.separate()
        return self._carry_out(verdict) if verdict else SCIP_RESULT.DIDNOTFIND

    def enforce(self, has_lp: bool) -> Any:
        if not has_lp or self._model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return self._carry_out(Verdict.DOUBTFUL)
        return self._read_lp(proves=True) or self._carry_out(self._enforcement.enforce())

    def take(self, found: Any) -> None:
        """Submit a solution from SCIP's own heuristics or strong branching."""
        search = self._search
        point = self.lp.read(lambda handle: self._model.getSolVal(found, handle))
        integral = abs(point).max() < math.inf and solutions.rounded(
            search, self.lp.solution(point)
        )
        if integral and integral.value < search.limit and solutions.is_feasible(search, integral):
            solutions.offer(search, integral)

    def _enter(self) -> None:
        search, env, is_root = self._search, self._search.run.env, self.visited == 1
        if self._frontier.must_pause(self._model.getNNodesLeft(), begun=not is_root):
            raise Paused
        env.nodes += not is_root or not env.nodes
        self._is_empty = not is_root and self._open is not None and not search.enter(self._open)
        if self.visited % (1 + len(self._nodes) // 20) == 0:
            self._nodes = {
                node.getNumber(): self._nodes[node.getNumber()] for node in self._others()
            }
            self._others_bound = min(map(bound_of, self._snapshot()), default=math.inf)
        self._report()

    def _read_lp(self, proves: bool) -> Any:
        """The answer for SCIP if its LP is not yet that of the node, or closes it."""
        search = self._search
        if result := SCIP_RESULT.CUTOFF if self._is_empty else self._sent():
            return result
        search.focus.solution = self.lp.solution(self.lp.read(Variable.getLPSol))
        if rows := self.lp.missing_rows():
            return SCIP_RESULT.CUTOFF if self.lp.add_rows(rows) else SCIP_RESULT.SEPARATED
        if proves or search.solution.value >= search.limit:
            self.lp.prove()
        return SCIP_RESULT.CUTOFF if search.is_beaten else None

    def _sent(self) -> Any:
        changed = self.lp.exchange_bounds()
        return SCIP_RESULT.CUTOFF if changed is None else changed and SCIP_RESULT.REDUCEDDOM

    def _carry_out(self, verdict: Verdict) -> Any:
        search, model, enforcement = self._search, self._model, self._enforcement
        if verdict is Verdict.RESOLVE and enforcement.cuts:
            return (
                SCIP_RESULT.CUTOFF if self.lp.add_rows(enforcement.cuts) else SCIP_RESULT.SEPARATED
            )
        if verdict is Verdict.RESOLVE:
            return self._read_lp(proves=False) or self._carry_out(enforcement.enforce())
        if verdict is Verdict.BRANCH:
            for rank, child in enumerate(enforcement.children):
                self._nodes[model.createChild(-rank, model.getLocalEstimate()).getNumber()] = child
            self._open = None
            return SCIP_RESULT.BRANCHED
        if verdict is Verdict.FRACTIONAL and model.getNLPBranchCands():
            return self._sent() or SCIP_RESULT.FEASIBLE  # SCIP's own rules branch on a variable
        if verdict is not Verdict.CLOSE:
            self._doubtful += search.start.subproblems(search.focus.node)
        self._open = None
        return SCIP_RESULT.CUTOFF

    def _report(self) -> None:
        root = self._search.start.root
        self._frontier.report(
            root.bound if self.visited <= 1 else max(root.bound, self._others_bound), self._snapshot
        )
        if self._search.run.finished:
            raise Paused

    def _others(self) -> list[Any]:
        is_solving = self.visited and self._model.getStage() == SCIP_STAGE.SOLVING
        return (
            [node for group in self._model.getOpenNodes() for node in group] if is_solving else []
        )

    def _snapshot(self) -> list[Subproblem]:
        """Children that SCIP made while it was being stopped are not on record; their parent is."""
        parts = self._search.start.subproblems(self._open) if self._open else []
        known = (self._nodes.get(node.getNumber()) for node in self._others())
        parts += [node.subproblem() for node in known if node]
        return [part for part in parts + self._doubtful if bound_of(part) < self._search.cutoff]
