"""The method `column-generation`."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_l1.certificates import Certificate
from cutprice_l1.column_generation.space import SCALE, Pairs
from cutprice_l1.cuts import CutSum, Sides, distinct, doubletons, halves, singletons
from cutprice_l1.goals import GoalSolver, L1Method
from cutprice_l1.masters.protocol import MasterProblem, check_stop
from cutprice_l1.programs import Program

BYTES_PER_ENTRY = 150  # of the basis and the columns, over SCIP's copies and the factors


class ColumnGeneration(L1Method):
    """Hansen and Perron's column generation, with SCIP's simplex as the master."""

    name = "column-generation"
    exposes = (Pairs,)
    hot_start = cutprice.Option(True, "Start with all cuts of one or two points, or with halves.")

    def decide(self, solver: GoalSolver) -> CutSum | Certificate | None:
        return solver.decide_by("lower")

    def master(self, program: Program, start: Sides, problem: MasterProblem) -> Sides:
        pairs, run, n = Pairs(program, problem, self.exact_pricing), problem.run, program.n
        entries = pairs.size * (pairs.size / 2 if program.per_cut > 0 else 2 * n + pairs.size / 10)
        cutprice.require_memory(BYTES_PER_ENTRY * entries, f"the simplex master for {n} points")
        check_stop(run)
        pairs.generated = start = distinct(start)
        if self.hot_start:
            hot = halves(n, pairs.size, run.rng) if program.per_cut > 0 else doubletons(n)
            start = distinct(start, singletons(n), hot)
        solved = run.subsearch(_formulation(pairs, start))
        check_stop(run)
        if solved.incumbent is None:
            return pairs.generated
        problem.take_cuts(solved.incumbent, final=True)
        return solved.incumbent.sides


def _formulation(pairs: Pairs, start: Sides) -> cutprice.Formulation:
    from scipy import sparse

    program, identity = pairs.program, sparse.eye_array(pairs.size)
    formulation = cutprice.Formulation(
        lambda point: pairs.cuts(point.columns(pairs)), options={"pricing.max_columns": 100}
    )
    terms: dict[cutprice.Space, object] = {}
    terms[formulation.priced(pairs, pairs.columns(start), integer=False)] = 1.0
    everywhere = np.ones((pairs.size, 1))
    deviations = (identity, program.under), (-identity, program.over), (-everywhere, program.shift)
    for matrix, cost in deviations:
        if math.isfinite(cost):
            space = cutprice.Space(matrix.shape[1])
            terms[formulation.variables(space, SCALE * cost, 0, math.inf, integer=False)] = matrix
    distances = SCALE * program.distances[program.pairs]
    formulation.constrain(terms, distances, distances)
    return formulation
