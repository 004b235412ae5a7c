"""Diving with pricing and limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa).

A dive rounds one column up and prices again. After a failure it goes back to one of its first
choices, and takes the next best column there; the columns passed over may not be chosen below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cutprice.algorithms.lp import LpStatus
from cutprice.model.spaces import Integers
from cutprice.search.bcp import solutions
from cutprice.search.bcp.coordinates import INTEGRALITY
from cutprice.search.bcp.node_solver import NodeSolver
from cutprice.search.bcp.nodes import TreeNode
from cutprice.search.bcp.propagation import propagate_rows

_DEEPEST_DISCREPANCY = 3


def dive(
    solver: NodeSolver, discrepancies: int, max_rounds: int, has_budget: Callable[[], bool]
) -> Iterator[Any]:
    """Solutions from the node in focus. Each must be submitted before the next is sought."""
    return _descend(solver, (), 0, discrepancies, max_rounds, has_budget)


def _descend(
    solver: NodeSolver,
    passed: tuple[int, ...],
    depth: int,
    discrepancies: int,
    max_rounds: int,
    has_budget: Callable[[], bool],
) -> Iterator[Any]:
    search = solver.search
    while True:
        if integral := solutions.rounded(search, search.solution):
            if solutions.is_feasible(search, integral):
                decoded = solutions.decode(search, integral)
                yield from [] if decoded is None else [decoded]
            return
        choices = _choices(solver, passed)
        if depth == 0 or (depth < _DEEPEST_DISCREPANCY and len(passed) < discrepancies):
            break
        if not len(choices) or not _round_up(solver, int(choices[0]), max_rounds):
            return
    for choice in choices[: 1 + discrepancies - len(passed)].tolist():
        if search.is_beaten or (choice != choices[0] and not has_budget()):
            return
        with solver.returning():
            if _round_up(solver, choice, max_rounds):
                yield from _descend(
                    solver, passed, depth + 1, discrepancies, max_rounds, has_budget
                )
        passed += (int(search.solution.columns.keys[choice]),)


def _choices(solver: NodeSolver, passed: tuple[int, ...]) -> Integers:
    """The fractional columns, those nearest to the next whole value first."""
    solution, blocks = solver.search.solution, solver.search.blocks
    missing = np.ceil(solution.weights - INTEGRALITY) - solution.weights
    wanted = (missing > INTEGRALITY) & ~np.isin(solution.columns.keys, passed)
    wanted &= blocks.whole_images[solution.columns.blocks]
    order = np.argsort(missing, kind="stable")
    return order[wanted[order]]


def _round_up(solver: NodeSolver, position: int, max_rounds: int) -> bool:
    """Go down to a node in which a column is rounded up, and say whether it is worth going on."""
    search, master, solution = solver.search, solver.master, solver.search.solution
    weight = np.ceil(solution.weights[[position]])
    search.enter(TreeNode(search.focus.node, ((),)))
    master.fix(solution.columns.take([position]), weight)
    taken = master.columns.image(master.minimum, search.structure.size)
    used = np.flatnonzero(search.coordinates.bannable & (taken > 0))
    if not (search.tighten(used, taken[used], search.focus.upper[used]) and propagate_rows(search)):
        return False
    search.focus.taken = taken
    status = solver.solve_lp(max_rounds)
    if status is LpStatus.UNFINISHED and not (search.focus.solution and len(_choices(solver, ()))):
        status = solver.solve_lp()
    return (
        status in (LpStatus.OPTIMAL, LpStatus.UNFINISHED)
        and bool(search.focus.solution)
        and master.value < search.limit + master.tolerance
    )
