"""The proximal method of multipliers for min c·x with lower ≤ x ≤ upper and two-sided rows.

For multipliers y and reduced costs r = c − Aᵀy, the point is x = clip(centre − γr). A sweep moves
each y in turn to remove its row's violation, and after a few sweeps the centre moves to x. A sweep
costs one pass over A, whatever the degeneracy, and any y gives a valid bound.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from cutprice.algorithms import sweeps as loops
from cutprice.algorithms.safe_bounds import RowSystem
from cutprice.model.inequalities import Inequalities, filled
from cutprice.model.spaces import Floats, Integers


class ProximalLP:
    """The first-order LP, for a relaxation that runs its own rounds. It minimises.

    `cost`, `lower`, `upper`, `point`, `multipliers` and `step` may be changed between calls. A
    multiplier is positive where its row's lower side binds. `step` is γ: a short one makes the
    point feasible sooner, and a long one the bound tight. `work` counts the entries read so far.
    """

    def __init__(
        self,
        cost: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        *,
        step: float = 1.0,
        sweeps_per_centre: int = 3,
        overrelaxation: float = 1.6,
    ) -> None:
        if not (step > 0 and sweeps_per_centre >= 1 and 0 < overrelaxation < 2):
            raise ValueError("it takes step > 0, sweeps_per_centre >= 1 and 0 < overrelaxation < 2")
        self.cost = np.array(cost, np.float64).ravel()
        self.lower, self.upper = (filled(side, len(self.cost)).copy() for side in (lower, upper))
        self.point = np.zeros(len(self.cost)).clip(self.lower, self.upper)
        self.rows = Inequalities()
        self.multipliers = np.zeros(0)
        # Over the last call of `iterate`. They are steadier, and the last ones further on.
        self.mean_multipliers = np.zeros(0)
        self.step, self.work = step, 0
        self._sweeps_per_centre, self._overrelaxation = sweeps_per_centre, overrelaxation

    def add(self, rows: Inequalities, multipliers: ArrayLike = 0.0) -> None:
        """Add rows, in which no column may stand twice."""
        if len(rows.indices) and not 0 <= rows.indices.min() <= rows.indices.max() < len(self.cost):
            raise ValueError(f"an index lies outside the {len(self.cost)} columns of the LP")
        start = filled(multipliers, len(rows))
        self.rows = Inequalities.of([self.rows, rows]) if len(self.rows) else rows
        self.multipliers = np.concatenate([self.multipliers, start])
        self.mean_multipliers = np.concatenate([self.mean_multipliers, start])

    def keep(self, rows: Integers) -> None:
        """Keep the rows with these numbers, in this order, which is that of the sweeps."""
        self.rows, self.multipliers = self.rows.take(rows), self.multipliers[rows]
        self.mean_multipliers = self.mean_multipliers[rows]

    def iterate(self, sweeps: int, stop: np.ndarray, limit: float = math.inf) -> None:
        """Improve the point and the multipliers, until a bound of about `limit` at most.

        `stop` is `run.stop_flag`. The arrays `point` and `multipliers` are replaced, not changed.
        """
        size, count, entries = len(self.cost), len(self.rows), len(self.rows.indices)
        lower, upper, centre = (filled(one, size) for one in (self.lower, self.upper, self.point))
        box, centre = (_finite(lower), _finite(upper)), np.minimum(np.maximum(centre, lower), upper)
        sides = _finite(self.rows.lower), _finite(self.rows.upper)
        free = np.empty(count + 1, np.uint64), np.empty(entries, np.uint32), np.empty(entries)
        norms, total, fixed = np.empty(count), np.zeros(count), lower == upper
        loops.restrict(self._matrix, *box, (*free, *sides), norms)
        scaled = self.step * self.multipliers
        centres, work = loops.sweep(
            (*free, *sides),
            self._overrelaxation / norms,
            box,
            (centre, centre - self.step * self.reduced_costs(), scaled, total),
            (np.empty(size), np.empty(count, np.uint32)),
            (-(-sweeps // self._sweeps_per_centre), self._sweeps_per_centre),
            min(self.step * (limit - float(self.cost[fixed] @ centre[fixed])), loops.FAR**2),
            stop,
        )
        self.point, self.work = centre, self.work + work
        if centres:
            self.multipliers = scaled / self.step
            self.mean_multipliers = total / (self.step * centres)

    def fold(self, multipliers: ArrayLike) -> Floats:
        """Aᵀy for any multipliers y."""
        folded = np.zeros(len(self.cost))
        loops.fold(self._matrix, filled(multipliers, len(self.rows)), folded)
        return folded

    def reduced_costs(self) -> Floats:
        """c − Aᵀy at the present multipliers."""
        return self.cost - self.fold(self.multipliers)

    def activities(self) -> Floats:
        """The value of each row at the point."""
        activities = np.empty(len(self.rows))
        loops.multiply(self._matrix, filled(self.point, len(self.cost)), activities)
        return activities

    def bound(self, multipliers: Floats | None = None) -> float:
        """A lower bound that allows for its own round-off. The columns' bounds must be finite."""
        if not np.isfinite([self.lower, self.upper]).all():
            raise ValueError("a bound needs finite bounds on all columns")
        system = RowSystem(self.rows, len(self.cost))
        usable = system.usable(self.multipliers if multipliers is None else multipliers)
        return system.bound(usable, self.cost, self.lower, self.upper).value

    @property
    def _matrix(self) -> loops.Arrays:
        return self.rows.indptr, self.rows.indices, self.rows.values


def _finite(values: Floats) -> Floats:
    return np.minimum(np.maximum(values, -loops.FAR), loops.FAR)
