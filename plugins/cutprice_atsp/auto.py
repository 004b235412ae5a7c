"""The default method."""

from __future__ import annotations

import cutprice
from cutprice_atsp.problem import Atsp

SMALL_GAP = 0.01
FEW_CITIES = 10


class Auto(cutprice.Method):
    """Data correcting where the assignment bound is within 1% of a tour, and else branch-and-cut."""

    name = "auto"
    problem = "atsp"

    def solve(self, instance: Atsp, run: cutprice.Run) -> None:
        run.construct()
        # Unlike the tour's length, this does not change when a constant is added to all costs.
        scale = run.objective - instance.n * instance.costs.min()
        tight = run.objective - run.bound <= SMALL_GAP * scale
        run.delegate("data-correcting" if tight or instance.n <= FEW_CITIES else "branch-and-cut")
