"""One node on the framework's own master: the LP with pricing, rounds of cuts, and branching."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from cutprice.algorithms.lp import LpStatus
from cutprice.ground.errors import PluginError
from cutprice.search.bcp import branching, log
from cutprice.search.bcp.column_generation import ColumnGeneration
from cutprice.search.bcp.dual_bounds import bound_over_variables
from cutprice.search.bcp.enforcement import INEXACT, Enforcement, Verdict
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.nodes import TreeNode
from cutprice.search.bcp.propagation import propagate_fully, propagate_rows
from cutprice.search.bcp.search import Search
from cutprice.search.bcp.strong_branching import StrongBranching

_UNSPLIT = (
    "the columns are fractional, and no branching rule can split them. Let the exact pricer keep"
    " to node.image_bounds and declare handles_image_bounds, add a BranchingRule, or pass"
    ' integer="image" to priced if a whole point is enough'
)
_CLOSED = (LpStatus.INFEASIBLE, LpStatus.CUT_OFF)


class NodeSolver:
    """Its master, cuts and columns carry over from node to node."""

    def __init__(self, search: Search, enforcement: Enforcement) -> None:
        self.search = search
        self._enforcement = enforcement
        env = search.run.env
        self.master = Master(
            search, env.backend.linear_program(search.components.settings, env.seed)
        )
        self.pricing = ColumnGeneration(search, self.master) if search.blocks else None
        self._strong_branching = StrongBranching(search, self.probe)
        self._blank = self.master.warm_start()
        self._last_solved: TreeNode | None = None
        self._is_sharp = False
        self._solves = 0

    def solve(self) -> list[TreeNode]:
        """The children of the node in focus, best first."""
        master, node = self.master, self.search.focus.node
        if node.parent is None and self._last_solved:
            self._forget_decisions()
        elif node.parent is not self._last_solved:
            master.restore(node.warm_start)
        self._last_solved = node
        children = self._children()
        if children:
            start = master.warm_start(self.pricing.idle_columns if self.pricing else 0)
            for child in children:
                child.warm_start = start
        return children

    def solve_lp(self, max_rounds: int | None = None, iterations: int | None = None) -> LpStatus:
        """Solve the LP of the node in focus. INFEASIBLE and CUT_OFF are proved."""
        search, master = self.search, self.master
        master.load()
        self._solves += 1
        if self.pricing:
            return self.pricing.solve(max_rounds)
        for limit in (search.limit, math.inf):
            status = master.solve(limit, iterations)
            search.check_stop()
            if status is LpStatus.INFEASIBLE:
                proof = bound_over_variables(search, master.system, master.duals, farkas=True)
                return status if proof.value > 0 else LpStatus.FAILED
            if status in (LpStatus.UNBOUNDED, LpStatus.FAILED):
                return status
            search.focus.solution = master.solution()
            search.take_proof(bound_over_variables(search, master.system, master.duals))
            if search.is_beaten:
                return LpStatus.CUT_OFF
            if status is not LpStatus.CUT_OFF:
                return status
        return LpStatus.FAILED

    def probe(self, child: TreeNode, rounds: int) -> float:
        """The LP's value in a child, as the run counts. What is proved raises the child's bound."""
        search, master = self.search, self.master
        iterations = max(20, 2 * master.lp.iterations // max(self._solves, 1))
        with self.returning():
            if search.enter(child) and (not rounds or propagate_rows(search)):
                status = self.solve_lp(rounds, iterations)
            else:
                status = LpStatus.INFEASIBLE
            value = search.objective.to_run(master.value)
        if status in _CLOSED:
            child.bound = math.inf
        return child.bound if status is LpStatus.FAILED else max(value, child.bound)

    @contextlib.contextmanager
    def returning(self) -> Iterator[None]:
        """Come back to the node in focus and its LP, after a look at nodes below it."""
        start = self.master.warm_start()
        with self.search.returning():
            yield
        self.master.restore(start)

    def _children(self) -> list[TreeNode]:
        search, enforcement = self.search, self._enforcement
        changed = True
        while not search.is_beaten and (not changed or propagate_fully(search)):
            status = self.solve_lp()
            self._strong_branching.observe(
                self.master.value if status is LpStatus.OPTIMAL else None
            )
            if status in _CLOSED:
                return []
            if status is LpStatus.UNBOUNDED:
                name = search.run.method.name
                raise PluginError(f"the LP of method '{name}' is unbounded: bound its variables")
            if status is not LpStatus.OPTIMAL:
                if self._sharpen():
                    continue
                return enforcement.without_lp()
            bounds = search.focus.lower, search.focus.upper
            verdict = enforcement.separate() or enforcement.enforce()
            if verdict is Verdict.CLOSE:
                return []
            if verdict is Verdict.BRANCH:
                return enforcement.children
            if verdict is Verdict.FRACTIONAL and (children := self._split()) is not None:
                return children
            if verdict is Verdict.DOUBTFUL and not self._sharpen():
                return enforcement.split_anyway(INEXACT)
            if enforcement.cuts:
                self.master.purge_cuts(search.components.separation.max_age)
                self.master.add_rows(enforcement.cuts)
                log.lp_round(search, self.master, "cuts")
            changed = search.focus.lower is not bounds[0] or search.focus.upper is not bounds[1]
        return []

    def _split(self) -> list[TreeNode] | None:
        """The children where no rule has any; None if the node itself was tightened instead."""
        search, proof = self.search, self.search.focus.proof
        # Large costs that cancel spoil every bound until their variables are fixed.
        cancel = proof and search.objective.is_wide and proof.roundoff > 1e-7 * abs(proof.value)
        unfixed = branching.branch_on_unfixed(search) if cancel else []
        children = unfixed or self._strong_branching.children()
        if children is None or children:
            return children
        return branching.branch_on_count(search) or self._enforcement.split_anyway(_UNSPLIT)

    def _sharpen(self) -> bool:
        """Go on with the LP's tightest tolerances, unless that has been done."""
        was_sharp, self._is_sharp = self._is_sharp, True
        if not was_sharp:
            self.master.lp.sharpen()
            self.search.focus.last_enforced = None
        return not was_sharp

    def _forget_decisions(self) -> None:
        """For another root: only the columns still hold."""
        columns = self.master.columns
        self.master.restore(self._blank)
        self.master.clear_columns()
        self.master.add_columns(columns)
