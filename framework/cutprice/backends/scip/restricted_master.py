"""The master over its present columns, as an integer programme of its own."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum
from scipy import sparse

from cutprice.backends.scip import enforcement
from cutprice.backends.scip.interruption import interrupter
from cutprice.backends.scip.parameters import quiet_model
from cutprice.backends.scip.search import Search
from cutprice.model.inequalities import Inequalities, as_matrix

_CANDIDATES = 10


def solve_restricted_master(search: Search, max_nodes: int) -> list[Any]:
    """The best solution found that the constraint handlers accept, if any."""
    limits, variables = search.run.env.limits, search.variables
    with quiet_model() as model:
        handles = _build(model, search)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setParam("misc/usesymmetry", 0)
        model.setParam("branching/pscost/priority", 10**6)
        model.setParam("limits/totalnodes", max_nodes)
        model.setParam("limits/time", min(max(limits.seconds_left, 0.0), 1e19))
        if search.limit < 1e19:
            model.setObjlimit(search.limit)
        with limits.interrupting(interrupter(model)):
            if not search.run.stopped:
                model.optimizeNogil()
        found = model.getSols()[:_CANDIDATES] if model.getNSols() else []
        candidates = [np.array([one[handle] for handle in handles]) for one in found]
    for values in candidates:
        coordinates = np.zeros(search.structure.size)
        coordinates[variables.coordinates], of_columns = np.split(values, [len(variables.handles)])
        integral = enforcement.rounded(search, search.assemble(coordinates, of_columns.clip(0)))
        if integral is not None and enforcement.is_feasible(search, integral):
            decoded = enforcement.decode(search, integral)
            return [] if decoded is None else [decoded]
    return []


def _build(model: Model, search: Search) -> list[Any]:
    variables, columns, factor = search.variables, search.columns, search.objective.cost_factor
    handles = [
        model.addVar(
            vtype="I" if variables.integer[at] else "C",
            lb=max(variables.lower[at], -1e20),
            ub=min(variables.upper[at], 1e20),
            obj=factor * variables.cost[at],
        )
        for at in variables.coordinates
    ]
    for (_, column), integer in zip(columns.listed, columns.integer(), strict=True):
        handles.append(model.addVar(vtype="I" if integer else "C", obj=factor * column.cost))
    rows = Inequalities.of(search.structure.rows)
    matrix = as_matrix(rows, search.structure.size)
    matrix = sparse.hstack([matrix[:, variables.coordinates], matrix @ columns.images()], "csr")
    for row in Inequalities(matrix.indptr, matrix.indices, matrix.data, rows.lower, rows.upper):
        terms = zip(row.indices.tolist(), row.values.tolist(), strict=True)
        total = quicksum(value * handles[index] for index, value in terms)
        model.addCons(max(row.lower, -1e20) <= (total <= min(row.upper, 1e20)))
    return handles
