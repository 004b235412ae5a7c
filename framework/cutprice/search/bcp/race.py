"""`lp.engine=auto`: where the simplex labours, the first-order engine tries the same LP.

Work is counted and not timed, so the same seed gives the same search. The first-order engine
takes over if, from the same start and in far fewer sweeps than the simplex took iterations, it
makes up most of what the simplex has gained.
"""

from __future__ import annotations

import numpy as np

from cutprice.algorithms.first_order import FirstOrder
from cutprice.algorithms.lp import LpStatus
from cutprice.search.bcp.coordinates import INTEGRALITY
from cutprice.search.bcp.dual_bounds import bound_over_variables
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.search import Search

# Iterations times entries before the first trial, which takes about as long as importing numba.
_FIRST_TRIAL = 3e7
# A solve with fewer iterations is cheap. So is a first solve with fewer fractional values, such as
# that of a network, however many iterations it takes.
_MANY_ITERATIONS, _MANY_FRACTIONS = 200, 100
_ITERATIONS_PER_SWEEP, _MOST_ROUNDS = 2, 8
_WINNING_SHARE = 0.8


def is_open(search: Search) -> bool:
    """Pricing, continuous values, infinite bounds and wide costs need precise, slow solves."""
    coordinates, components = search.coordinates, search.components
    tunes_simplex = any(name.startswith("lp/") for name in components.settings.scip_parameters())
    suits = coordinates.integer_variables.all() and coordinates.implied is None
    return bool(
        components.lp.engine == "auto"
        and suits
        and not tunes_simplex
        and not search.objective.is_wide
    )


class Race:
    """The trials of one search, each after twice the work of the last."""

    def __init__(self, search: Search, master: Master) -> None:
        self._search = search
        self._master = master
        self._work, self._next_trial = 0.0, _FIRST_TRIAL
        self.winner: FirstOrder | None = None

    def solve(self, limit: float) -> LpStatus | None:
        """Solve by the simplex; None if the master has moved to the `winner` instead."""
        master, simplex = self._master, self._master.lp
        start, began = (master.point, master.duals), simplex.iterations
        while True:
            # One long solve must not keep the trial waiting.
            before, size = simplex.iterations, master.entries + 1
            status = master.solve(limit, int(self._next_trial / size) % 2**30 + _MANY_ITERATIONS)
            self._work += (simplex.iterations - before) * size
            iterations = simplex.iterations - began
            if iterations < _MANY_ITERATIONS or self._search.run.stop_flag[0]:
                return status
            if self._work >= self._next_trial and status in (LpStatus.OPTIMAL, LpStatus.UNFINISHED):
                self._next_trial = 2 * self._work
                is_hard = began or self._is_fractional()
                if is_hard and self._first_order_wins(start, iterations):
                    return None
            if status is not LpStatus.UNFINISHED or simplex.iterations == before:
                return status

    def _is_fractional(self) -> bool:
        point = self._master.point
        return int((np.abs(point - np.rint(point)) > INTEGRALITY).sum()) >= _MANY_FRACTIONS

    def _first_order_wins(self, start: tuple[np.ndarray, np.ndarray], iterations: int) -> bool:
        search, master = self._search, self._master
        simplex = master.lp, master.value, master.point, master.duals
        reached = self._bound()
        master.point, master.duals = start
        wanted = reached - (1 - _WINNING_SHARE) * max(reached - self._bound(), 0.0)
        rival = FirstOrder(search.components.lp.sweeps)
        rounds = min(max(iterations // _ITERATIONS_PER_SWEEP // rival.sweeps, 1), _MOST_ROUNDS)
        master.move_to(rival)
        for _ in range(rounds):
            if search.run.stop_flag[0]:
                break
            if master.solve() is LpStatus.OPTIMAL and self._bound() >= wanted:
                self.winner = rival
                return True
        master.lp, master.value, master.point, master.duals = simplex
        search.check_stop()
        return False

    def _bound(self) -> float:
        return bound_over_variables(self._search, self._master.system, self._master.duals).value
