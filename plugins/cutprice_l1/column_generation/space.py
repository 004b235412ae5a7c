"""The priced space: one coordinate for each pair, and one column for each cut."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_l1.cuts import CutSum, Floats, Sides, canonical, novel
from cutprice_l1.masters.protocol import MasterProblem
from cutprice_l1.programs import Program

# Distances and costs are multiplied by this, so that SCIP's absolute tolerances are tight enough.
SCALE = 1024.0


class Pairs(cutprice.Space):
    """The pairs of a program. `problem` hears of the master's progress, if there is one."""

    def __init__(
        self, program: Program, problem: MasterProblem | None = None, engine: str = "auto"
    ) -> None:
        super().__init__(len(program.pairs[0]))
        self.program, self.problem, self.engine = program, problem, engine
        self.generated = np.zeros((0, program.n), bool)

    def columns(self, sides: Sides) -> list[cutprice.Column]:
        (first, second), sides = self.program.pairs, canonical(sides)
        return [
            cutprice.Column(
                SCALE * cost, np.flatnonzero(side[first] != side[second]), data=side.tolist()
            )
            for side, cost in zip(sides, self.program.cut_costs(sides), strict=True)
        ]

    def cuts(self, used: Sequence[tuple[cutprice.Column, float]]) -> CutSum:
        sides = np.array([column.data for column, _ in used], bool).reshape(-1, self.program.n)
        return CutSum(sides, np.array([value / SCALE for _, value in used]))

    def pricing_problem(self, duals: cutprice.Duals) -> tuple[Program, Floats]:
        """The costs that count, which is none in Farkas pricing, and the duals as a matrix."""
        matrix = np.zeros_like(self.program.distances)
        matrix[self.program.pairs] = duals.values / (SCALE if duals.cost_weight else 1.0)
        program = self.program
        if not duals.cost_weight:
            program = dataclasses.replace(program, per_cut=0.0, per_point=0.0, free=None)
        return program, matrix + matrix.T

    def hand_over(self, sides: Sides) -> list[cutprice.Column]:
        """The columns of a pricer's cuts, which the checkpoint keeps."""
        self.generated = np.concatenate([self.generated, sides[novel(sides, self.generated)]])
        if self.problem:
            self.problem.keep(self.generated)
        return self.columns(sides)

    def report(self, duals: cutprice.Duals, node: cutprice.Node) -> bool:
        """Show the problem the present solution and bound, and say whether it needs no more."""
        problem = self.problem
        if problem and duals.cost_weight and not problem.done:
            problem.take_cuts(self.cuts(node.columns))
            problem.take_duals(problem.program.repaired_spectrally(self.pricing_problem(duals)[1]))
        return bool(problem and problem.done and duals.cost_weight)
