"""Column generation along one central path: price after every interior-point step.

The duals stay well inside the restricted dual polytope, which is what stabilises them. The path is
followed only as fast as pricing confirms it, so the master is solved to optimality just once.
"""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_l1.cuts import Sides, distinct, doubletons, halves, novel, singletons
from cutprice_l1.masters.path import CentralPath
from cutprice_l1.masters.protocol import MasterProblem, check_stop
from cutprice_l1.masters.vertex import polished
from cutprice_l1.pricing.exact import price_exactly
from cutprice_l1.pricing.heuristic import candidates
from cutprice_l1.programs import Program

# Per row of the master: searches in a round, cuts added in a round, and cuts that are never shed.
STARTS, BATCH, KEPT = 2.0, 0.4, 2.5
POOL = 6  # cuts that were shed, and are still priced
SHED_WEIGHT = 0.02
# Pricing shows a gap of its own: the total weight times the most negative reduced cost.
OVERSHOOT = 1.0  # a step is cut back until that gap is at most this many times the master's
PACE = 0.15  # the master's gap is not driven below this share of it
DWARFED = 1e-3
MOST_IDLE_STEPS = 25


def solve_by_interior_point(
    program: Program, start: Sides, problem: MasterProblem, engine: str
) -> Sides:
    return _Descent(program, start, problem, engine).follow()


class _Descent:
    def __init__(self, program: Program, start: Sides, problem: MasterProblem, engine: str) -> None:
        self.program, self.problem, self.engine, self.run = program, problem, engine, problem.run
        n, run = program.n, self.run
        self.rows = rows = len(program.binding_pairs[0])
        cutprice.require_memory(20 * rows**2, f"the interior-point master for {n} points")
        small_cuts = program.per_point or math.isfinite(program.shift)
        hot = doubletons(n) if small_cuts else halves(n, max(2 * rows - len(start), n), run.rng)
        self.path = CentralPath(
            program, distinct(singletons(n), start, hot), lambda: check_stop(run)
        )
        self.pool = start[:0]
        self.least_gap, self.shed_weight = 0.0, SHED_WEIGHT
        self.widest_gap = self.path.gap
        self.shed_at = self.reported_at = self.proved_at = math.inf

    def follow(self) -> Sides:
        path, problem, idle = self.path, self.problem, 0
        while not problem.done:
            with self.run.timing("master", "interior-point"):
                path.step(max(self.least_gap, path.gap / 10, problem.accuracy / 1e5))
            with self.run.timing("pricer", "local-search") as row:
                sides = self._search()
                row.found += len(sides)
            check_stop(self.run)
            self._report()
            final_gap = problem.final_gap(path.objective)
            feasible = path.primal_error < 1e-10 and path.dual_error < self._harmless_excess()
            settled = feasible and path.gap < final_gap
            idle = 0 if len(sides) else idle + 1
            if not len(sides) and (settled or idle > MOST_IDLE_STEPS):
                problem.take_cuts(polished(path), final=True)
                sides = sides if problem.done else self._prove(2 * final_gap, math.inf)
                if not len(sides):
                    break
            elif self.least_gap < path.gap < self.proved_at / 10 and not problem.done:
                sides = distinct(sides, self._try_early_proof())
            self._admit(sides)
            problem.keep(path.sides)
        return path.sides

    def _search(self) -> Sides:
        """The best cuts that local search finds, after cutting back a step that they expose."""
        path, program = self.path, self.program
        cuts, duals = path.cuts, path.dual_matrix
        value, gap = program.value(duals), path.gap
        # Where the master heads for a bound that is known, new cuts would only disturb it.
        slack = self.problem.final_gap(value)
        if gap < 1e-3 * abs(value) and -slack <= self.problem.bound - value <= 2 * gap:
            return cuts.sides[:0]
        sides = candidates(program, duals, cuts, int(STARTS * self.rows) + 200, self.run)
        sides = distinct(sides, self.pool[novel(self.pool, path.sides)])
        now = program.reduced_costs(sides, duals)
        best = np.argsort(now, kind="stable")[: min(int(BATCH * self.rows) + 20, (now < 0).sum())]
        sides, now = sides[best], now[best]
        # Nor do they help while the master's own residual dwarfs what they could gain.
        dwarfed = DWARFED * abs(path.objective - value) / cuts.weights.sum()
        if -now.min(initial=0.0) < max(self._harmless_excess(), dwarfed):
            return sides[:0]
        before = program.reduced_costs(sides, path.previous_dual_matrix)
        allowed = OVERSHOOT * path.gap / cuts.weights.sum()
        if (beyond := (now < -allowed) & (before > now)).any():
            share = ((np.maximum(before, 0) + allowed)[beyond] / (before - now)[beyond]).min()
            path.shorten_last_step(min(float(share), 1.0))
        return sides

    def _harmless_excess(self) -> float:
        """A negative reduced cost that the repair of the duals can absorb."""
        path, problem = self.path, self.problem
        return problem.excess_for(path.dual_matrix, problem.final_gap(path.objective))

    def _admit(self, sides: Sides) -> None:
        path = self.path
        reduced_costs = self.program.reduced_costs(sides, path.dual_matrix)
        excess = max(-reduced_costs.min(initial=0.0), path.dual_error)
        wanted = min(PACE * excess * path.cuts.weights.sum(), self.widest_gap)
        if wanted > 5 * path.gap:
            path.retreat(wanted)
            self.shed_weight /= 4  # in case that shedding brought this about
        # Shedding only at a new low of the gap rules out cycling.
        if path.gap < 0.7 * self.shed_at:
            self.shed_at = path.gap
            shed = path.shed(int(KEPT * self.rows), self.shed_weight, self.run.rng)
            self.pool = np.concatenate([shed, self.pool])[: POOL * self.rows]
        path.add(sides, reduced_costs, max(path.gap, wanted))
        self.least_gap = min(wanted, path.gap)

    def _report(self) -> None:
        path, problem = self.path, self.problem
        if path.gap < self.reported_at / 2:
            self.reported_at = path.gap
            self.widest_gap = min(self.widest_gap, max(100 * path.gap, abs(path.objective) / 3))
            problem.take_cuts(path.cuts)
            problem.take_duals(problem.program.repaired_spectrally(path.dual_matrix))

    def _try_early_proof(self) -> Sides:
        """A bound for a run that may be stopped, at about the cost of a step or two."""
        path = self.path
        self.proved_at = path.gap
        loss = self.problem.worthwhile_loss(self.program.value(path.dual_matrix), path.gap)
        if loss <= 0 or self.engine == "maxcut":
            return path.sides[:0]
        return self._prove(loss, 1e5 + self.rows**3 / 1000)

    def _prove(self, loss: float, nodes: float) -> Sides:
        problem, duals = self.problem, self.path.dual_matrix
        excess = problem.excess_for(duals, loss)
        verdict = price_exactly(self.program, duals, excess, self.run, self.engine, nodes)
        if math.isfinite(verdict.excess):
            problem.take_duals(problem.program.repaired(verdict.duals, verdict.excess))
        elif not len(verdict.sides):
            self.proved_at /= 100  # the budget ran out, and will again
        check_stop(self.run)
        return verdict.sides[novel(verdict.sides, self.path.sides)]
