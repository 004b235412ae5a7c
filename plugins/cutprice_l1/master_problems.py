"""The three questions that masters answer: is there an embedding, which is best, is it unique."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import cutprice
from cutprice_l1.certificates import Certificate, from_duals
from cutprice_l1.cuts import CutSum, Floats, Sides, residual
from cutprice_l1.masters.protocol import MasterProblem
from cutprice_l1.pricing.exact import price_exactly
from cutprice_l1.programs import TOLERANCE, Program
from cutprice_l1.repair import EXACT

Offer = Callable[[CutSum], None]

DISTINCT = 1e-5  # of the largest distance: the weight by which two realisations must differ


class Feasibility(MasterProblem):
    """Ends with an `embedding` or a `certificate`; the embedding, where both exist.

    Without an `offer` for its iterates, it is about a subset of the points and leaves no trace.
    """

    def __init__(self, program: Program, run: cutprice.Run, offer: Offer | None) -> None:
        super().__init__(program, TOLERANCE / 50, run)
        self.embedding: CutSum | None = None
        self.certificate: Certificate | None = None
        self._offer = offer
        self._best_duals = np.zeros_like(program.distances)

    def take_cuts(self, cuts: CutSum, final: bool = False) -> None:
        error = residual(cuts, self.program.distances)
        basic = len(cuts) <= len(self.program.pairs[0])
        if (final and error <= 0.99 * TOLERANCE) or (basic and error <= EXACT / 10):
            self.embedding, self.done = cuts, True
        elif self._offer:
            self._offer(cuts)

    def keep(self, sides: Sides) -> None:
        if self._offer:
            super().keep(sides)

    def take_duals(self, duals: Floats) -> None:
        value = self.program.value(duals)
        if value > self.program.value(self._best_duals) and not self.done:
            self._best_duals = duals
            if value > TOLERANCE * np.abs(duals).sum():
                self.conclude()

    def worthwhile_loss(self, value: float, gap: float) -> float:
        return value / 2 if value > max(gap, TOLERANCE) else 0.0

    def conclude(self) -> None:
        """Settle for the best dual, even if its margin is within the tolerance."""
        if not self.done and self._best_duals.any():
            distances, run = self.program.distances, self.run
            self.certificate = from_duals(self._best_duals, distances, lambda: run.stopped)
            self.done = self.certificate is not None


class Optimality(MasterProblem):
    """Passes solutions and bounds on to the run, which counts in `unit`s."""

    def __init__(
        self,
        program: Program,
        accuracy: float,
        run: cutprice.Run,
        offer: Offer,
        unit: float,
    ) -> None:
        super().__init__(program, accuracy, run)
        self._offer, self._unit = offer, unit
        self._has_final = False
        self.bound = run.bound / unit

    def take_cuts(self, cuts: CutSum, final: bool = False) -> None:
        self._offer(cuts)
        self._has_final |= final
        self._review()

    def take_duals(self, duals: Floats) -> None:
        self.run.prove(self.program.value(duals) * self._unit)
        self._review()

    def final_gap(self, objective: float) -> float:
        return float(np.clip(1e-8 * abs(objective), self.accuracy / 500, self.accuracy / 10))

    def _review(self) -> None:
        run = self.run
        self.bound = run.bound / self._unit
        # An interior iterate may close the gap, but the final solution has far fewer cuts.
        accepted = run.epsilon > 0 and run.objective - run.bound <= run.epsilon
        self.done = accepted or (run.solved and self._has_final)


class Uniqueness(MasterProblem):
    """Maximises the weight outside the independent cuts of one realisation."""

    def __init__(self, cuts: CutSum, run: cutprice.Run) -> None:
        super().__init__(Program(cuts.distances(), per_cut=-1.0, free=cuts.sides), TOLERANCE, run)
        self.alternative: CutSum | None = None

    def try_tight_triangles(self) -> None:
        """Their sum is a dual that proves rigidity if no other cut keeps them all tight."""
        distances, duals = self.program.distances, np.zeros_like(self.program.distances)
        for middle, legs in enumerate(distances):
            tight = np.add.outer(legs, legs) - distances <= EXACT / 100
            tight[middle] = tight[:, middle] = False
            np.fill_diagonal(tight, False)
            duals += tight
            duals[middle] -= tight.sum(axis=0)
            duals[:, middle] -= tight.sum(axis=0)
        if duals.any():
            verdict = price_exactly(self.program, duals, EXACT, self.run, "enumeration", 3e6)
            if verdict.excess <= EXACT:
                self.take_duals(self.program.repaired(verdict.duals, verdict.excess))

    def take_cuts(self, cuts: CutSum, final: bool = False) -> None:
        outside = -float(self.program.cut_costs(cuts.sides) @ cuts.weights)
        error = residual(cuts, self.program.distances)
        if outside > DISTINCT / 2 and error <= EXACT * min(1.0, 100 * outside):
            self.alternative, self.done = cuts, True

    def take_duals(self, duals: Floats) -> None:
        self.done |= self.program.value(duals) >= -DISTINCT

    def worthwhile_loss(self, value: float, gap: float) -> float:
        return DISTINCT / 2 if value > -DISTINCT / 2 else 0.0
