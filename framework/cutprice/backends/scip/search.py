"""The state of one run of SCIP, which the adapters of all kinds of component share."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from pyscipopt import SCIP_LPSOLSTAT, Model, Variable

from cutprice.backends.scip.columns import Columns
from cutprice.backends.scip.objective import Objective
from cutprice.backends.scip.open_nodes import OpenNodes
from cutprice.backends.scip.records import Record, Step
from cutprice.backends.scip.rows import Rows
from cutprice.backends.scip.variables import Bounds, Variables
from cutprice.model.columns import Column
from cutprice.model.component import blamed
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities
from cutprice.model.nodes import Filter, Subproblem
from cutprice.model.spaces import Floats, Space
from cutprice.search.attachment import AttachedComponents
from cutprice.search.state import RunState
from cutprice.search.trees import Frontier


@dataclass(frozen=True, eq=False)
class Solution:
    """A point in block coordinates, with the values of the columns behind it."""

    coordinates: Floats
    column_values: Floats


@dataclass(eq=False)
class Visit:
    """What has happened at the node in focus."""

    lp_bounds: list[float] = field(default_factory=list)
    done_cutting: bool = False
    heuristics_ran: bool = False
    relaxed: bool = False
    relaxed_points: dict[Space, Floats] = field(default_factory=dict)
    lp_propagations: int = 0
    # The LP's value is a bound only once pricing has found nothing more.
    priced_out: bool = False
    last_enforced: Floats | None = None


class Search:
    """The model, its parts, and the node in focus."""

    def __init__(
        self,
        model: Model,
        run: RunState,
        formulation: Formulation,
        components: AttachedComponents,
        subproblems: list[Subproblem],
        frontier: Frontier,
        column_costs: list[float],
    ) -> None:
        self.model = model
        self.run = run
        self.formulation = formulation
        self.structure = formulation.structure
        self.components = components
        self.frontier = frontier
        self.objective = Objective(formulation, run.sign, run.bounds, column_costs)
        self.variables = Variables(self.structure, formulation.lp)
        self.columns = Columns(model, self.structure, self.objective.cost_factor)
        self.rows = Rows(model, self.variables, self.columns)
        self.nodes = OpenNodes(self, subproblems)
        self.visit = Visit()
        self.limit = math.inf
        self.unexpected_cost: float | None = None
        # Coordinates that a dive has used up; pricers are steered away from them.
        self.exhausted: dict[Space, Floats] = {}
        self._solution: Solution | None = None
        self._bounds: tuple[Floats, Floats] | None = None

    @property
    def record(self) -> Record:
        return self.nodes.current

    @property
    def has_lp(self) -> bool:
        return self.formulation.lp and self.model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL

    @property
    def lp_is_bound(self) -> bool:
        return self.has_lp and (self.visit.priced_out or not self.columns.in_use)

    @property
    def node_bound(self) -> float:
        """The bound of the node in focus, in SCIP's units."""
        known = self.model.getFocusNode().getLowerbound()
        known = max(known, self.objective.to_scip(self.record.bound))
        return max(known, self.model.getLPObjVal()) if self.lp_is_bound else known

    @property
    def node_is_beaten(self) -> bool:
        self.update_limit()
        return self.node_bound >= self.limit - self.model.epsilon()

    def forget_snapshots(self) -> None:
        self._solution = self._bounds = None

    def solution(self) -> Solution:
        """The LP's point, read once for all components."""
        if self._solution is None:
            values = self.columns.lp_values()
            self._solution = self.assemble(self.variables.read(Variable.getLPSol), values)
        return self._solution

    def assemble(self, of_variables: Floats, column_values: Floats) -> Solution:
        """Fill in the priced coordinates from the columns' values."""
        if self.columns.in_use:
            priced = self.variables.priced
            of_variables[priced] = (self.columns.images() @ column_values)[priced]
        return Solution(of_variables, column_values)

    def relaxed_point(self, space: Space) -> Floats | None:
        """A relaxation's point in this space, or its image here if that is determined."""
        points = self.visit.relaxed_points
        if space in points:
            return points[space].copy()
        if space in self.structure.blocks or not points:
            return None
        return self.structure.project_known(space, points)

    def bounds(self) -> tuple[Floats, Floats]:
        """The bounds of all block coordinates at this node."""
        if self._bounds is None:
            lower, upper = self.variables.local_bounds()
            for record in self.record.lineage():
                for space, indices, least, most in record.tightened:
                    if space in self.structure.blocks:
                        at = indices + self.structure.blocks[space].start
                        lower[at], upper[at] = lower[at].clip(least), upper[at].clip(None, most)
            self._bounds = lower, upper
        return self._bounds

    def update_limit(self) -> None:
        """Tell SCIP of a better incumbent, which it knows only as an objective limit."""
        limit = self.objective.limit(self.run.bounds)
        if limit < self.limit - self.model.epsilon() and limit < 1e19:
            self.limit = limit
            # With whole costs, SCIP would round a limit that is just above a whole number down.
            margin = 10 * self.model.feastol()
            is_near_whole = 0 < limit - math.floor(limit) < margin
            told = math.floor(limit) + margin if is_near_whole else limit
            if told < self.model.getObjlimit():
                self.model.setObjlimit(told)

    def raise_node_bound(self, value: float) -> None:
        if value > -1e19:
            self.model.updateNodeLowerbound(self.model.getFocusNode(), value)

    def tighten(self, bounds: Bounds) -> bool:
        """Tighten variables at the node in focus; False if that empties it."""
        self._bounds = None
        for index, lower, upper in zip(*(array.tolist() for array in bounds), strict=True):
            handle = self.variables.handles[self.variables.place[index]]
            if lower > handle.getLbLocal() and self.model.tightenVarLb(handle, lower, True)[0]:
                return False
            if upper < handle.getUbLocal() and self.model.tightenVarUb(handle, upper, True)[0]:
                return False
        return True

    def local_rows(self) -> Inequalities:
        """The decisions and propagations down to this node that are rows."""
        return Inequalities.of(rows for record in self.record.lineage() for rows in record.rows)

    def add_pending_rows(self) -> bool:
        """Put this node's own rows into the LP; True if the node turns out infeasible."""
        record = self.record
        pending, record.rows_in_lp = record.rows[record.rows_in_lp :], len(record.rows)
        return bool(pending) and self.rows.add(Inequalities.of(pending), record, local=True)

    def passes(self, steps: list[Step], space: Space, column: Column) -> bool:
        """Whether a column of `space` passes the filters among `steps`."""
        for step in steps:
            if step.space is space and isinstance(step.decision, Filter):
                rule = self.components.filter_rule(step.rule)
                try:
                    if not rule.allows(space, step.decision.data, column):
                        return False
                except Exception:
                    with blamed(rule):
                        raise
        return True
