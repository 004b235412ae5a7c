"""The bound over the whole semimetric polytope (Frangioni, Lodi and Rinaldi, Section 3)."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice import lagrangian
from cutprice_cancellation import sum_error
from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats
from cutprice_maxcut.cancellation import cancels
from cutprice_maxcut.semimetric.polytope import SemimetricPolytope
from cutprice_maxcut.semimetric.semicuts import ROOT_HELP, find_root

COMPLETED_UP_TO = 200  # nodes
DENSE = 0.25
BYTES_PER_PAIR = 3000
TOLERANCES = {"bundle": 5e-7, "volume": 1e-3}
HALVING = 300  # iterations in which the rooted bundle must halve its gap


class Semimetric(cutprice.Method):
    """The bound from all triangle or cycle inequalities, without a search."""

    name = "semimetric"
    problem = "maxcut"
    reduces = False
    searches = False
    exposes, separates = (SemimetricPolytope,), (CutPolytope,)
    algorithm = cutprice.Option(
        "bundle", "How the linear program is solved.", choices=("lp", "volume", "bundle")
    )
    block = cutprice.Option(
        "none", "The triangles that volume and bundle do not dualise.", choices=("none", "rooted")
    )
    root = cutprice.Option("", ROOT_HELP)
    inequalities = cutprice.Option(
        "auto",
        "Triangles of the completed graph, or cycles of the graph itself.",
        choices=("auto", "triangle", "cycle"),
    )

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        rooted, n = self.block == "rooted", instance.n
        if rooted and self.algorithm == "lp":
            raise cutprice.UsageError("block=rooted needs the algorithm volume or bundle")
        if self.root and not rooted:
            raise cutprice.UsageError("a root needs block=rooted")
        root = find_root(instance, self.root or None) if rooted and n else None
        pairs = math.comb(n, 2)
        small_or_dense = n <= COMPLETED_UP_TO or instance.m >= DENSE * pairs
        completed = self.inequalities == "triangle" or (
            self.inequalities == "auto" and small_or_dense
        )
        needed = BYTES_PER_PAIR * (pairs if completed else instance.m)
        cutprice.require_memory(needed, f"the semimetric bound on {n} nodes")

        run.construct()
        polytope = SemimetricPolytope(instance, completed, root, run)
        progress = _Progress(polytope, run)
        if self.algorithm == "lp" and polytope.size:
            _solve_lp(polytope, progress, run)
        elif self.algorithm != "lp":
            solved = root is not None and self._dualise(polytope, True, progress, run)
            if not solved:
                self._dualise(polytope, False, progress, run)

    def _dualise(
        self, polytope: SemimetricPolytope, rooted: bool, progress: _Progress, run: cutprice.Run
    ) -> bool:
        """Run one Lagrangian variant; False if the rooted bundle has to hand over."""
        solver = lagrangian.bundle if self.algorithm == "bundle" else lagrangian.volume
        oracle = polytope.best_semicut if rooted else lagrangian.Box()
        may_stall = rooted and self.algorithm == "bundle"
        earlier, last_gap, last_halved = progress.iterations, math.inf, 0
        for estimate in solver(
            polytope.graph.weights, oracle, polytope.violated, stop=run.stop_flag
        ):
            run.prove(estimate.bound + progress.roundoff)
            if run.stopped:  # the separation may have been cut short
                return True
            progress.iterations = earlier + estimate.iterations
            gap = progress.update(estimate.point, estimate.violation)
            if gap <= TOLERANCES[self.algorithm]:
                return True
            if gap <= last_gap / 2:
                last_gap, last_halved = gap, estimate.iterations
            elif may_stall and estimate.iterations > last_halved + HALVING:
                run.note(f"the rooted block was dualised too, once the gap stalled at {gap:.1e}")
                return False
        return not may_stall or run.stopped


class _Progress:
    """Keeps the best value of a feasible point, and reports the gaps."""

    def __init__(self, polytope: SemimetricPolytope, run: cutprice.Run) -> None:
        self._polytope, self._run = polytope, run
        self._value = run.objective  # a cut is a feasible point
        self.iterations = 0
        # Where large weights cancel, the problem's tolerance does not cover a sum's error.
        weights = polytope.graph.weights
        self.roundoff = len(weights) * sum_error(weights) if cancels(run.instance) else 0.0
        self.update(None, None)

    def update(self, point: Floats | None, violation: float | None) -> float:
        """Returns the dual gap, relative to the bound or, if that is less, the least weight."""
        if point is not None and violation is not None:
            self._value = max(self._value, self._polytope.feasible_value(point, violation))
        bound, weights = self._run.bound, self._polytope.graph.weights
        scale = max(bound, np.abs(weights[weights != 0]).min(initial=math.inf))
        gap = max(bound - self._value, 0.0) / scale
        self._run.report(
            dual_gap=gap,
            primal_gap=violation,
            primal_value=self._value,
            iterations=self.iterations,
        )
        return gap


class SemimetricInequalities(cutprice.ConstraintHandler):
    """The triangle or cycle inequalities, as constraints of the semimetric LP."""

    name = "semimetric-inequalities"
    space = SemimetricPolytope
    max_cuts = 1000

    def separate(self, space: SemimetricPolytope, point: Floats) -> cutprice.Inequalities:
        return space.violated(point, self.max_cuts)


def _solve_lp(polytope: SemimetricPolytope, progress: _Progress, run: cutprice.Run) -> None:
    weights = polytope.graph.weights
    unit = 2.0 ** math.frexp(np.abs(weights).max() / 1000)[1]
    model = cutprice.Formulation(lambda point: point[polytope], unit=unit)
    model.variables(polytope, weights / unit, integer=False)
    solved = run.subsearch(model)
    run.prove(solved.bound * (1 + 1e-13) + progress.roundoff)  # never below the optimum
    if solved.incumbent is None:
        progress.update(None, None)
        return
    point = solved.incumbent.clip(0, 1)
    violation = polytope.violated(point, 1).violations(point).max(initial=0.0)
    progress.update(point, float(violation))
