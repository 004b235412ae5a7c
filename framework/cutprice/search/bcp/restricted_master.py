"""The master over its present columns, as an integer programme of its own."""

from __future__ import annotations

from typing import Any

import numpy as np

from cutprice.algorithms.lp import IntegerProgram
from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.search.bcp import solutions
from cutprice.search.bcp.node_solver import NodeSolver


def solve_restricted_master(solver: NodeSolver, max_nodes: int) -> list[Any]:
    """The best solution found that the constraint handlers accept, if any."""
    from scipy import sparse

    search, master = solver.search, solver.master
    costs = master.reduced_costs(master.columns, master.duals, search.run.sign)
    gap = search.limit - (search.focus.proof.value if search.focus.proof else -np.inf)
    columns = master.columns.where(costs - costs.min(initial=0.0) <= gap + master.tolerance)
    coordinates, objective, size = search.coordinates, search.objective, search.structure.size
    at, rows, count = coordinates.variables, coordinates.rows, len(columns)
    matrix = as_matrix(rows, size)
    matrix = sparse.hstack([matrix[:, at], matrix @ as_matrix(columns, size).T], "csr")
    program = IntegerProgram(
        objective.in_lp(np.append(coordinates.cost[at], search.run.sign * columns.costs)),
        np.append(coordinates.lower[at], np.zeros(count)),
        np.append(coordinates.upper[at], np.full(count, np.inf)),
        np.append(coordinates.integer[at], search.blocks.whole_images[columns.blocks]),
        Inequalities(matrix.indptr, matrix.indices, matrix.data, rows.lower, rows.upper),
        search.limit * objective.scale,
        max_nodes,
    )
    for values in search.run.env.backend.integer_solutions(program, search.run):
        variables = np.zeros(size)
        variables[at] = values[: len(at)]
        found = solutions.assembled(search, variables, columns, values[len(at) :])
        if (integral := solutions.rounded(search, found)) and solutions.is_feasible(
            search, integral
        ):
            decoded = solutions.decode(search, integral)
            return [] if decoded is None else [decoded]
    return []
