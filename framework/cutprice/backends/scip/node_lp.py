"""SCIP's LP and bounds at its node in focus, kept in step with the framework's."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pyscipopt import Model, Variable

from cutprice.algorithms.safe_bounds import RowSystem
from cutprice.model.inequalities import Inequalities, Inequality
from cutprice.model.spaces import Floats
from cutprice.search.bcp.dual_bounds import bound_over_variables
from cutprice.search.bcp.rows import Row, joined_rows
from cutprice.search.bcp.search import Search, Solution

# A decision's row that is violated by more than this is not in the LP.
_MISSING = 1e-5


class NodeLp:
    """Values are computed from the formulation's costs, so no offset of SCIP's can be lost."""

    def __init__(self, model: Model, search: Search, originals: Sequence[Variable]) -> None:
        self._model = model
        self._search = search
        self._handles = [model.getTransformedVar(handle) for handle in originals]
        self.coordinate_of = {handle.ptr(): place for place, handle in enumerate(self._handles)}

    def read(self, getter: Callable[[Variable], float]) -> Floats:
        values = np.fromiter(map(getter, self._handles), float, len(self._handles))
        return np.where(np.abs(values) >= 1e20, np.copysign(np.inf, values), values)

    def solution(self, point: Floats) -> Solution:
        search = self._search
        return Solution(
            point, search.blocks.none, np.zeros(0), float(search.coordinates.cost @ point)
        )

    def exchange_bounds(self) -> bool | None:
        """Share the tighter bounds. Whether SCIP's changed; None if the node is empty."""
        focus, model = self._search.focus, self._model
        lower, upper = self.read(Variable.getLbLocal), self.read(Variable.getUbLocal)
        focus.lower, focus.upper = np.maximum(focus.lower, lower), np.minimum(focus.upper, upper)
        changed = False
        for ours, theirs, tighten in (
            (focus.lower, lower, model.tightenVarLb),
            (focus.upper, upper, model.tightenVarUb),
        ):
            for place in np.flatnonzero(ours != theirs).tolist():
                empty, tightened = tighten(self._handles[place], float(ours[place]), True)
                if empty:
                    return None
                changed |= bool(tightened)
        return changed

    def missing_rows(self) -> list[Row]:
        """The rows of the node's decisions that the LP's point breaks."""
        rows = self._search.focus.node.rows
        broken = joined_rows(rows).violations(self._search.solution.coordinates) > _MISSING
        return [rows[number] for number in np.flatnonzero(broken)]

    def add_rows(self, rows: Sequence[Row]) -> bool:
        """True if one of them shows that the node is infeasible."""
        model, infeasible = self._model, False
        for row in rows:
            lower, upper = max(row.lower, -1e20), min(max(row.lower, row.upper), 1e20)
            made = model.createEmptyRowUnspec("", lower, upper, not row.is_cut, False, row.is_cut)
            model.cacheRowExtensions(made)
            for place, value in zip(row.indices.tolist(), row.values.tolist(), strict=True):
                model.addVarToRow(made, self._handles[place], value)
            model.flushRowExtensions(made)
            infeasible |= bool(model.addCut(made, True)) or row.lower > row.upper
            model.releaseRow(made)
        return infeasible

    def prove(self) -> None:
        """Bound the node from the duals of SCIP's rows."""
        search, rows, duals = self._search, [], []
        for row in self._model.getLPRowsData():
            if dual := row.getDualsol():
                places: Any = [self.coordinate_of.get(col.getVar().ptr()) for col in row.getCols()]
                if None not in places:
                    sides = np.array([row.getLhs(), row.getRhs()])
                    sides = np.where(
                        np.abs(sides) >= 1e20, np.copysign(np.inf, sides), sides - row.getConstant()
                    )
                    rows.append(Inequality(places, row.getVals(), *sides))
                    duals.append(dual / search.objective.scale)
        system = RowSystem(Inequalities.of(rows), search.structure.size)
        search.take_proof(bound_over_variables(search, system, system.usable(np.array(duals))))
