"""The method `auto`: least squares for feasibility, and an interior-point master for the rest."""

from __future__ import annotations

import numpy as np

from cutprice_l1.certificates import Certificate, of_negative_type
from cutprice_l1.cuts import CutSum, Floats, Sides
from cutprice_l1.goals import GoalSolver, L1Method
from cutprice_l1.master_problems import Feasibility
from cutprice_l1.masters import active_set, first_order
from cutprice_l1.masters.interior import solve_by_interior_point
from cutprice_l1.masters.protocol import Fit, MasterProblem, check_stop, remember
from cutprice_l1.programs import Program
from cutprice_l1.repair import EXACT

FAST = 10  # a master that gains this factor in a round keeps its turn
SUBSET_SIZES = (8, 14, 24)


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
        if solver.stage != "program":
            fit = _closest_fit(solver)
            if fit.residual <= EXACT / 10:
                solver.run.note(f"auto found an embedding with the {fit.master} master.")
                return fit.cuts
            if certificate := self._certificate_on_few_points(solver, fit.duals):
                return certificate
            heaviest = np.argsort(-fit.cuts.weights, kind="stable")[: solver.distances.size]
            solver.start = fit.cuts.sides[heaviest]
        return solver.decide_by("general")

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


def _closest_fit(solver: GoalSolver) -> Fit:
    """Give both least-squares masters equal work, until one succeeds or both give up.

    The active-set master wins near the boundary of the cone, the first-order one deep inside.
    """
    run, distances = solver.run, solver.distances
    masters = [
        module.fits(distances, solver.recalled if solver.stage == module.NAME else None, run)
        for module in (active_set, first_order)
    ]
    # A first-order round is long, so the other master gets that much work in advance.
    work = [0.0, first_order.round_work(len(distances), len(distances) ** 2)]
    best: Fit | None = None
    while masters and not (best and best.residual <= EXACT / 10):
        check_stop(run)
        turn = work.index(min(work))
        if (fit := next(masters[turn], None)) is None:
            del masters[turn], work[turn]
            continue
        if best is None or fit.residual > best.residual / FAST:
            work[turn] += fit.work
        if best is None or fit.residual < best.residual:
            best = fit
            solver.offer(fit.cuts)
            remember(run, fit.master, fit.cuts)
    assert best is not None  # each master gives at least one fit
    return best
