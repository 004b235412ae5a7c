"""What both methods share: decide whether d is embeddable, then pursue the goal."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from typing import Any

import numpy as np

import cutprice
from cutprice_cutcone import CutCone
from cutprice_l1 import certificates
from cutprice_l1.certificates import Certificate
from cutprice_l1.cuts import CutSum, Sides, distinct, residual
from cutprice_l1.distances import Distances
from cutprice_l1.master_problems import DISTINCT, Feasibility, Offer, Optimality, Uniqueness
from cutprice_l1.masters.protocol import MasterProblem, Stopped, check_stop, recall, remember
from cutprice_l1.masters.vertex import dependence, thinned
from cutprice_l1.pricing.exact import ENGINES
from cutprice_l1.programs import APPROXIMATIONS, Program, optimality_gap
from cutprice_l1.repair import EXACT, admissible, best_star
from cutprice_l1.solutions import Embedding, encode_certificate

PENALTIES = (10.0, 300.0, 1e4, 3e5, 1e7)  # of a residual, where the rows are equations
MOST_NAMES = 12


class L1Method(cutprice.Method):
    """A method supplies a master, and its way to decide what the separators leave open."""

    problem = "l1"
    separates, constructs = (CutCone,), False
    exact_pricing = cutprice.Option(
        "auto", "What proves that no cut improves; auto enumerates first.", choices=ENGINES
    )

    def solve(self, instance: Distances, run: cutprice.Run) -> None:
        solver = GoalSolver(self, instance, run)
        with contextlib.suppress(Stopped):
            solver.pursue()
        if not run.solved and not run.stopped and run.objective - run.bound > run.epsilon:
            run.note(solver.obstacle)
        # Any earlier, this bound could end the run before it knows whether d is embeddable.
        if solver.goal in APPROXIMATIONS:
            run.prove(0.0)

    def decide(self, solver: GoalSolver) -> CutSum | Certificate | None:
        raise NotImplementedError

    def approximate(self, solver: GoalSolver, program: Program) -> None:
        """Pursue an approximation of distances that are not embeddable."""
        solver.minimise(program, solver.offer)

    def master(self, program: Program, start: Sides, problem: MasterProblem) -> Sides:
        """Solve `program` from the `start` columns, and return the last ones. Raises Stopped."""
        raise NotImplementedError


class GoalSolver:
    """One solve. Its distances and cuts are in units of the largest distance."""

    def __init__(self, method: L1Method, instance: Distances, run: cutprice.Run) -> None:
        self.method, self.instance, self.run = method, instance, run
        self.goal: str = getattr(run.problem, "goal")  # noqa: B009
        self.distances = instance.matrix / instance.unit
        self.stage, self.recalled = recall(run, instance.n)
        self.start = self.recalled.sides
        self.claims: dict[str, Any] = {}
        self.obstacle = "Rounding errors kept the master from closing the gap."
        if len(self.start):
            run.note(f"Resumed with {len(self.start)} saved cuts.")
            remember(run, self.stage, self.recalled)

    def pursue(self) -> None:
        answer = self._answer()
        if isinstance(answer, Certificate):
            self._after_certificate(answer)
        elif answer is not None:
            self._after_embedding(answer)

    def offer(self, cuts: CutSum) -> None:
        """Submit what can be made of an iterate."""
        if self.goal in APPROXIMATIONS:
            made = admissible(self.goal, self.distances, cuts)
            if made is not None:
                self._submit(made)

    def decide_by(self, goal: str) -> CutSum | Certificate | None:
        """From the master on this approximation, whose optimum is 0 just if d is embeddable."""
        problem = Feasibility(Program.of(goal, self.distances), self.run, self.offer)
        self.start = self.method.master(problem.program, self.start, problem)
        problem.conclude()
        return problem.embedding or problem.certificate

    def _answer(self) -> CutSum | Certificate | None:
        known, distances = self.run.incumbent, self.distances
        if not distances.any():
            return CutSum.empty(len(distances))
        if known and known.certificate:
            return known.certificate
        if known and (known.embeddable or self.goal not in APPROXIMATIONS):
            return known.cuts.scaled(1 / self.instance.unit) + CutSum.empty(len(distances))
        if self.goal == "constant":
            self.offer(CutSum.empty(len(distances)))
        check_stop(self.run)
        found = certificates.from_separators(distances, self.run)
        return found or self.method.decide(self)

    def _after_certificate(self, certificate: Certificate) -> None:
        run, instance = self.run, self.instance
        run.note(_describe(certificate, instance))
        if self.goal not in APPROXIMATIONS:
            terms = encode_certificate(instance, certificate)
            empty: dict[str, list[Any]] = {"cuts": [], "coordinates": []}
            run.prove_infeasible({"embeddable": False, **empty, "certificate": terms})
            return
        self.claims = {"embeddable": False, "certificate": certificate}
        if run.incumbent:
            run.submit(dataclasses.replace(run.incumbent, **self.claims), replace=True)
        program, duals = Program.of(self.goal, self.distances), np.zeros_like(self.distances)
        duals[np.ix_(certificate.points, certificate.points)] = certificate.coefficients
        run.prove(program.value(program.repaired(duals, 0.0)) * instance.unit)
        self.offer(best_star(self.distances))
        self.method.approximate(self, program)

    def _after_embedding(self, cuts: CutSum) -> None:
        run, self.claims = self.run, {"embeddable": True}
        with contextlib.suppress(Stopped):
            cuts = thinned(cuts, lambda: check_stop(run))
        self._submit(cuts)
        if self.goal == "rigidity":
            self._settle_rigidity(cuts)
        if self.goal not in ("size", "median") or not len(cuts):
            run.prove(0.0)
            return
        target, error = self.distances, residual(cuts, self.distances)
        if error > EXACT:
            target = cuts.distances()
            run.note(f"The optimum is for embeddable distances within {error:.0e} of the largest.")
        program = Program.of(self.goal, target)
        run.prove(max(program.value(program.simple_duals()), target.max()) * self.instance.unit)

        def offer(iterate: CutSum) -> None:
            if residual(iterate, target) <= EXACT:
                self._submit(iterate)

        self.start = self.start if self.stage == "program" else self.start[:0]
        if len(cuts) <= self.distances.size / 2:
            self.start = distinct(self.start, cuts.sides)
        self.minimise(program, offer)

    def minimise(self, program: Program, offer: Offer) -> None:
        if not self.run.solved:
            accuracy = optimality_gap(self.goal, program.n)
            self._complete(Optimality(program, accuracy, self.run, offer, self.instance.unit))

    def _complete(self, problem: MasterProblem) -> None:
        """Equations are made elastic, at a penalty that rises until they hold."""
        program = problem.program
        if math.isfinite(min(program.under, program.over, program.shift)):
            self.method.master(program, self.start, problem)
            return
        for penalty in PENALTIES:
            if not problem.done:
                elastic = dataclasses.replace(program, under=penalty, over=penalty)
                self.start = self.method.master(elastic, self.start, problem)

    def _settle_rigidity(self, cuts: CutSum) -> None:
        """Dependent cuts give a second realisation; else one must use a cut that is not there."""
        other, run = None, self.run
        while len(cuts) and other is None:
            change = dependence(cuts, run.rng, lambda: check_stop(run))
            if change is None:
                problem = Uniqueness(cuts, run)
                self.start = distinct(cuts.sides, self.start)
                problem.try_tight_triangles()
                self._complete(problem)
                if not problem.done:
                    raise Stopped
                other = problem.alternative
                break
            ends = [_moved(cuts, change), _moved(cuts, -change)]
            cuts = ends[0]
            if ends[0].difference(ends[1]) > DISTINCT:
                other = ends[1]
        self.claims |= {"rigid": not other, "alternative": other and self._in_units(other)}
        self._submit(cuts)

    def _submit(self, cuts: CutSum) -> None:
        self.run.submit(Embedding(self._in_units(cuts), **self.claims), replace=True)

    def _in_units(self, cuts: CutSum) -> CutSum:
        """Rounded below the accuracy of any master, so that round weights look round."""
        cuts = cuts.scaled(self.instance.unit)
        digits = 12 - math.floor(math.log10(self.instance.unit))
        weights = np.round(cuts.weights, digits) if abs(digits) < 22 else cuts.weights
        return CutSum(cuts.sides, weights).above(0.0)


def _moved(cuts: CutSum, change: np.ndarray) -> CutSum:
    """As far along a change of the weights as they stay positive; one cut drops out."""
    rates = -change / cuts.weights
    weights = cuts.weights + change / rates.max()
    weights[rates.argmax()] = 0.0
    return CutSum(cuts.sides, weights).above(0.0)


def _describe(certificate: Certificate, instance: Distances) -> str:
    names = [str(instance.labels[point]) for point in certificate.points]
    more = f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
    kinds = {3: "a triangle", 5: "a pentagonal", 7: "a heptagonal"}
    plain = certificate.is_hypermetric() and np.abs(certificate.coefficients).max() == 1
    kind = kinds.get(len(names), "an") if plain else "an"
    listed = ", ".join(names[:MOST_NAMES])
    return f"Not embeddable: {kind} inequality fails on the points {listed}{more}."
