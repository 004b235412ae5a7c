"""The method `auto`: least squares for feasibility, and an interior-point master for the rest.

On many points the axes master joins in, and takes over where the interior-point one is too dear.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from cutprice_l1.approximation import improvements
from cutprice_l1.certificates import Certificate, of_negative_type
from cutprice_l1.cuts import CutSum, Floats, Sides
from cutprice_l1.goals import GoalSolver, L1Method
from cutprice_l1.master_problems import Feasibility
from cutprice_l1.masters import active_set, axes, first_order
from cutprice_l1.masters.interior import solve_by_interior_point
from cutprice_l1.masters.protocol import Fit, MasterProblem, check_stop, remember
from cutprice_l1.programs import APPROXIMATIONS, Program
from cutprice_l1.repair import EXACT

FAST = 10  # a master that gains this factor in a round keeps its turn
SUBSET_SIZES = (8, 14, 24)
FEW_POINTS = 60  # up to here the interior-point master is quick enough by itself
MOST_ROWS = 5000  # of the interior-point master on an approximation: 500 MB
SECONDS_PER_CUBED_ROW = 5e-9  # about what it needs to converge


class Auto(L1Method):
    """Least squares on few or many cuts, then column generation on an interior-point master."""

    name = "auto"
    exposes = ()

    def master(self, program: Program, start: Sides, problem: MasterProblem) -> Sides:
        problem.run.note("auto chose the interior-point master.")
        return solve_by_interior_point(program, start, problem, self.exact_pricing)

    def decide(self, solver: GoalSolver) -> CutSum | Certificate | None:
        if certificate := of_negative_type(solver.distances):
            return certificate
        large = len(solver.distances) > FEW_POINTS and solver.goal in APPROXIMATIONS
        rounds = improvements(solver) if large else iter(())
        if solver.stage != "program":
            fit = _closest_fit(solver, rounds)
            if _embeds(fit):
                solver.run.note(f"auto found an embedding with the {fit.master} master.")
                return fit.cuts
            if certificate := self._certificate_on_few_points(solver, fit.duals):
                return certificate
            heaviest = np.argsort(-fit.cuts.weights, kind="stable")[: solver.distances.size]
            solver.start = fit.cuts.sides[heaviest]
        if large and _replaces_interior_point(
            solver, Program.of("general", solver.distances), rounds
        ):
            return None
        return solver.decide_by("general")

    def approximate(self, solver: GoalSolver, program: Program) -> None:
        if program.n > FEW_POINTS:
            rounds = improvements(solver)
            next(rounds, None)
            if _replaces_interior_point(solver, program, rounds):
                return
        super().approximate(solver, program)

    def _certificate_on_few_points(self, solver: GoalSolver, duals: Floats) -> Certificate | None:
        """Among those that fit worst. It is quick to find and to check, and says more."""
        worst = np.argsort(-np.square(duals).sum(axis=1), kind="stable")
        for size in SUBSET_SIZES:
            points = np.sort(worst[:size])
            distances = solver.distances[np.ix_(points, points)]
            if 2 * size > len(worst) or not distances.any():
                break
            problem = Feasibility(Program.of("general", distances), solver.run, None)
            solve_by_interior_point(
                problem.program, np.zeros((0, size), bool), problem, "enumeration"
            )
            if problem.certificate:
                return Certificate(
                    points[problem.certificate.points], problem.certificate.coefficients
                )
        return None


def _replaces_interior_point(solver: GoalSolver, program: Program, rounds: Iterator[float]) -> bool:
    """Whether that master would take too much memory or time; if so, all `rounds` are run."""
    rows = len(program.binding_pairs[0])
    if rows <= MOST_ROWS and SECONDS_PER_CUBED_ROW * rows**3 < solver.run.seconds_left:
        return False
    solver.run.note("auto chose the axes master.")
    solver.obstacle = "These are too many points for a proof. With a time limit, auto goes on."
    for _ in rounds:
        check_stop(solver.run)
    return True


def _embeds(fit: Fit) -> bool:
    """The axes master works in single precision, so it only has to meet the tolerance."""
    return fit.residual <= (axes.CLOSE if fit.master == axes.NAME else EXACT / 10)


def _closest_fit(solver: GoalSolver, rounds: Iterator[float]) -> Fit:
    """Give the least-squares masters equal work, until one succeeds or all give up.

    The active-set master wins near the boundary of the cone, the first-order one deep inside.
    The `rounds` of an approximation get as much work as all of them together.
    """
    run, distances = solver.run, solver.distances
    masters = [
        module.fits(distances, solver.recalled if solver.stage == module.NAME else None, run)
        for module in (active_set, first_order)
    ]
    # A first-order round is long, so the other master gets that much work in advance.
    work = [0.0, first_order.round_work(len(distances), len(distances) ** 2)]
    if len(distances) > FEW_POINTS:
        masters.append(axes.fits(distances, run))
        work.append(2 * work[1])
    best: Fit | None = None
    credit = -work[1] / 10  # trees and grids are embedded sooner
    while masters and not (best and _embeds(best)):
        check_stop(run)
        if credit > 0:
            credit -= next(rounds, math.inf)
        turn = work.index(min(work))
        if (fit := next(masters[turn], None)) is None:
            del masters[turn], work[turn]
            continue
        if best is None or fit.residual > best.residual / FAST:
            work[turn] += fit.work
            credit += fit.work
        if best is None or fit.residual < best.residual or _embeds(fit):
            best = fit
            solver.offer(fit.cuts)
            remember(run, fit.master, fit.cuts)
    assert best is not None  # each master gives at least one fit
    return best
