"""The records of SCIP's open nodes, and the way between them and subproblems."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from pyscipopt import SCIP_STAGE

from cutprice.backends.scip.records import Record, Step, common_length, restored_levels
from cutprice.backends.scip.variables import Bounds
from cutprice.ground.errors import PluginError
from cutprice.model.inequalities import Inequalities, Inequality
from cutprice.model.nodes import Subproblem
from cutprice.search.trees import bound_of

if TYPE_CHECKING:
    from cutprice.backends.scip.search import Search

_LOWER_BOUND = 0


class OpenNodes:
    """The root holds the decisions that all given subproblems share; they become its children."""

    def __init__(self, search: Search, subproblems: list[Subproblem]) -> None:
        self._search = search
        paths = [part.decisions or () for part in subproblems]
        self._shared = common_length(paths)
        levels = restored_levels(paths[0][: self._shared], search.structure.spaces)
        state = subproblems[0].state if len(subproblems) == 1 else None
        self.root = self.current = Record(None, levels, min(map(bound_of, subproblems)), state)
        self.waiting = subproblems if any(len(path) > self._shared for path in paths) else []
        self.current_is_open = True
        self.visited = 0
        self._current_number = 0
        self._records: dict[int, Record] = {}

    def absorb(self, record: Record) -> Bounds:
        """Give a new record the rows of its inequalities, and return those that are bounds."""
        lifted = []
        for step in record.own_steps():
            if isinstance(decision := step.decision, Inequality):
                lifted.append(self._search.structure.lift(step.space, Inequalities.of(decision)))
                if len(decision.indices) == 1 and decision.values[0]:
                    sides = np.array([[decision.lower], [decision.upper]]) / decision.values[0]
                    lower, upper = sides if decision.values[0] > 0 else sides[::-1]
                    record.tightened.append((step.space, decision.indices, lower, upper))
        if not lifted:
            return np.zeros(0, np.int64), np.zeros(0), np.zeros(0)
        bounds, rows = self._search.variables.split(Inequalities.of(lifted))
        if len(rows):
            record.rows.append(rows)
        return bounds

    def create_children(self, records: Sequence[Record]) -> bool:
        """Branch into records, best first; False if none of them can hold anything."""
        search, model = self._search, self._search.model
        own_bound, created = search.node_bound, False
        for rank, record in enumerate(records):
            bound = max(own_bound, search.objective.to_scip(record.bound))
            changes = self._variable_changes(self.absorb(record))
            if changes is None or bound >= search.limit:
                continue
            child, created = model.createChild(-rank, bound), True
            for handle, lower, upper in changes:
                if lower > handle.getLbLocal():
                    model.chgVarLbNode(child, handle, lower)
                if upper < handle.getUbLocal():
                    model.chgVarUbNode(child, handle, upper)
            if bound > child.getLowerbound():
                model.updateNodeLowerbound(child, bound)
            self._records[child.getNumber()] = record
        return created

    def resumed_children(self) -> list[Record]:
        """The subproblems that wait below the root."""
        spaces, root = self._search.structure.spaces, self.root
        parts, self.waiting = self.waiting, []
        return [
            Record(
                root,
                restored_levels(part.decisions[self._shared :], spaces),
                bound_of(part),
                root.state if part.state is None else part.state,
            )
            for part in parts
        ]

    def focus(self, node: Any) -> None:
        if self.visited:
            self._adopt([node])
            self.current.state = None
            self.current = self._records.pop(node.getNumber())
        self._current_number = node.getNumber()
        self.current_is_open = True
        self.visited += 1
        if len(self._records) > 2 * self._search.model.getNNodesLeft() + 50:
            self._records = {n.getNumber(): self._records[n.getNumber()] for n in self._others()}

    def finish(self) -> None:
        """The node in focus has been closed or split."""
        self._adopt(self._search.model.getChildren())
        self.current_is_open = False

    def snapshot(self, current_bound: float = -math.inf) -> list[Subproblem]:
        """All that is open. `current_bound`, in SCIP's units, holds for the node in focus."""
        search = self._search
        objective, bounds = search.objective, search.run.bounds
        current = objective.safe_bound(current_bound, bounds)
        if self.waiting:
            parts = [replace(part, bound=max(bound_of(part), current)) for part in self.waiting]
            return parts if self.current_is_open else []
        has_tree = self.visited and search.model.getStage() == SCIP_STAGE.SOLVING
        others = self._others() if has_tree else []
        children = search.model.getChildren() if has_tree else []
        if self.current_is_open and any(c.getNumber() not in self._records for c in children):
            # SCIP split the node by itself while it was being stopped: the node stays whole.
            others, children = [node for node in others if node not in children], []
        parts = [
            self._records[node.getNumber()].subproblem(
                objective.safe_bound(node.getLowerbound(), bounds)
            )
            for node in others
        ]
        if self.current_is_open and not children:
            parts.append(self.current.subproblem(current))
        return parts

    def _others(self) -> list[Any]:
        return [node for group in self._search.model.getOpenNodes() for node in group]

    def _adopt(self, nodes: Iterable[Any]) -> None:
        """Make records for children of the current node that SCIP's own rules created."""
        for node in nodes:
            if node.getNumber() not in self._records:
                if node.getParent().getNumber() != self._current_number:
                    raise PluginError("SCIP has a node whose decisions are not known")
                changes = zip(*(node.getParentBranchings() or ((), (), ())), strict=True)
                level = tuple(self._step(*change) for change in changes)
                parent = self.current
                record = Record(parent, (level,) if level else (), parent.bound, parent.state)
                self._records[node.getNumber()] = record

    def _step(self, handle: Any, value: float, side: int) -> Step:
        structure, coordinate = self._search.structure, self._search.variables.coordinate_of(handle)
        block = structure.block_at(coordinate)
        sides = (value, math.inf) if side == _LOWER_BOUND else (-math.inf, value)
        decision = Inequality(coordinate - block.start, 1.0, *sides)
        return Step(block.space, structure.spaces.index(block.space), decision)

    def _variable_changes(self, bounds: Bounds) -> list[tuple[Any, float, float]] | None:
        variables = self._search.variables
        changes: dict[int, tuple[Any, float, float]] = {}
        for index, lower, upper in zip(*(array.tolist() for array in bounds), strict=True):
            handle = variables.handles[variables.place[index]]
            _, least, most = changes.get(index, (handle, handle.getLbLocal(), handle.getUbLocal()))
            least, most = max(least, lower), min(most, upper)
            if least > most + 1e-9:
                return None
            changes[index] = (handle, min(least, most), most)
        return list(changes.values())
