"""The approximations on many points: solutions from the axes master, bounds from a relaxation."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cutprice_l1 import relaxation
from cutprice_l1.cuts import Floats, Ints, Reals
from cutprice_l1.goals import GoalSolver
from cutprice_l1.masters import axes
from cutprice_l1.programs import Program
from cutprice_l1.repair import EXACT

ROUNDS_WITHOUT_LIMIT = 4
RELAXATION_ROUNDS = 3  # for each `axes.STEPS` steps of the master
SHIFT_TRIALS = 3


def improvements(solver: GoalSolver) -> Iterator[float]:
    """Rounds of doubling length until the time limit, or a few without one. Yields their work.

    Without a certificate no inequality is known to fail, so there is nothing to raise the bound.
    """
    run, n = solver.run, len(solver.distances)
    program = Program.of(solver.goal, solver.distances)
    bounds = relaxation.bounds(program, run) if "certificate" in solver.claims else iter(())
    steps = axes.STEPS
    for done in itertools.count():
        if run.solved or (done == ROUNDS_WITHOUT_LIMIT and math.isinf(run.seconds_left)):
            return
        began, count = run.seconds, axes.many_axes(n, 2 if done else 1)
        solve = _lower_shift if solver.goal == "constant" else _lower_error
        points = solve(solver, program, count, steps)
        for bound in itertools.islice(bounds, RELAXATION_ROUNDS * steps // axes.STEPS):
            run.prove(bound * solver.instance.unit)
        seconds = run.seconds - began + 1e-9
        yield axes.work(points, steps)
        # An annealing that the time limit cuts short is lost.
        steps = max(int(steps * min(2.0, 0.8 * run.seconds_left / seconds)), axes.STEPS // 2)


def _lower_error(solver: GoalSolver, program: Program, count: int, steps: int) -> Reals:
    distances, run = solver.distances, solver.run
    points = axes.projections(distances, count, run.rng)
    axes.anneal(points, distances, steps, axes.HOT, run, rounding=2.0, costs=program)
    if solver.goal == "lower":
        points = points[_first_twins(distances)]
    solver.offer(axes.cuts_of(points))
    return points


def _lower_shift(solver: GoalSolver, program: Program, count: int, steps: int) -> Reals:
    """Bisect for the least c at which the master embeds d + c."""
    run, unit = solver.run, solver.instance.unit
    low = max(run.bound / unit, 0.0)
    for _ in range(SHIFT_TRIALS):
        high = run.objective / unit
        shift = min((low + high) / 2, max(4 * low, 0.5))
        shifted = program.distances + shift * (1 - np.eye(program.n))
        points = axes.closest_points(shifted / (1 + shift), count, steps // 2, run)
        solver.offer(axes.cuts_of(points).scaled(1 + shift))
        if run.objective / unit > (shift + high) / 2:
            low = shift
    return points


def _first_twins(distances: Floats) -> Ints:
    """For each point, the first that a chain of zero distances ties it to."""
    from scipy.sparse.csgraph import connected_components

    groups = connected_components(distances <= EXACT)[1]
    return np.unique(groups, return_index=True)[1][groups]
