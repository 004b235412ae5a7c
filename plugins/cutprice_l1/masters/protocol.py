"""What a master solves, and to whom it reports."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_l1.cuts import CutSum, Floats, Sides
from cutprice_l1.programs import Program


class Stopped(Exception):
    """The run was stopped. What was reported to it so far is the result."""


def check_stop(run: cutprice.Run) -> None:
    if run.stopped:
        raise Stopped


class MasterProblem:
    """One linear program, and what is known of it. A master works until it is `done`.

    `program` is the true one. A master may be given an elastic copy, with penalised residuals.
    """

    def __init__(self, program: Program, accuracy: float, run: cutprice.Run) -> None:
        self.program = program
        self.accuracy = accuracy
        self.run = run
        self.done = False
        self.bound = -math.inf

    def take_cuts(self, cuts: CutSum, final: bool = False) -> None:
        """An iterate, which may be far from feasible; or the master's `final` solution."""
        raise NotImplementedError

    def take_duals(self, duals: Floats) -> None:
        """A dual that is feasible for all cuts."""
        raise NotImplementedError

    def final_gap(self, objective: float) -> float:
        """The gap that a master should aim for, which leaves room for the repair of its duals."""
        return self.accuracy / 10

    def worthwhile_loss(self, value: float, gap: float) -> float:
        """What a dual of this value may lose in a proof before the end; 0 if none is of use."""
        return gap

    def keep(self, sides: Sides) -> None:
        """The master's columns, for the checkpoint."""
        remember(self.run, "program", CutSum(sides, np.zeros(len(sides))))

    def excess_for(self, duals: Floats, loss: float) -> float:
        """The negative reduced cost whose repair lowers the dual's value by about `loss`."""
        probe = 1e-4 * max(np.abs(duals).max(), 1e-3)
        values = [self.program.value(self.program.repaired(duals, step)) for step in (0, probe)]
        return loss * probe / max(values[0] - values[1], probe / self.program.n)


class Fit(NamedTuple):
    """A round of least squares. `duals` nearly separates d from the cone, if anything does."""

    master: str
    cuts: CutSum
    residual: float
    duals: Floats
    work: float


def has_stalled(errors: list[float], rounds: int, factor: float) -> bool:
    """Whether the last `rounds` failed to bring the least error down by `factor`."""
    return len(errors) > rounds and min(errors[-rounds:]) >= factor * min(errors[:-rounds])


def remember(run: cutprice.Run, stage: str, cuts: CutSum) -> None:
    def state() -> dict[str, object]:
        packed = np.packbits(cuts.sides, axis=1).tobytes().hex()
        return {"stage": stage, "sides": packed, "weights": cuts.weights.tolist()}

    run.remember(state)


def recall(run: cutprice.Run, n: int) -> tuple[str, CutSum]:
    """The stage that a resumed run was in, and its columns."""
    if not (state := run.recall()):
        return "", CutSum.empty(n)
    packed = np.frombuffer(bytes.fromhex(state["sides"]), np.uint8).reshape(-1, (n + 7) // 8)
    sides = np.unpackbits(packed, axis=1, count=n).astype(bool)
    return state["stage"], CutSum(sides, np.array(state["weights"], dtype=float))
