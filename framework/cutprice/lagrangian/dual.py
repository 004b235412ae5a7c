"""The Lagrangian function over a changing set of rows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cutprice.model.inequalities import Cuts, Inequalities
from cutprice.model.spaces import Floats

Oracle = Callable[[Floats], tuple[float, Floats]]
Separate = Callable[[Floats, int], Cuts]

ROUNDING = 4 * float(np.finfo(np.float64).eps)
_LEAST_BATCH = 200
_IDLE_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Box:
    """The oracle for lower ≤ x ≤ upper, with finite bounds. `bundle` models it exactly."""

    lower: ArrayLike = 0.0
    upper: ArrayLike = 1.0

    def __post_init__(self) -> None:
        width = np.subtract(self.upper, self.lower)
        if not (np.isfinite(width) & (width >= 0)).all():
            raise ValueError("a box needs finite bounds with lower <= upper")

    def __call__(self, costs: Floats) -> tuple[float, Floats]:
        point = np.where(costs > 0, self.upper, self.lower).astype(np.float64, copy=False)
        return float(costs @ point), point


@dataclass(frozen=True, eq=False)
class Estimate:
    """The state of a solver.

    `bound` is the least f(y) so far. `point` lies in the convex hull of X, and breaks no row by
    more than `violation`. `iterations` counts the calls of the oracle.
    """

    bound: float
    point: Floats
    violation: float
    iterations: int


class Dual:
    """The rows generated so far, as Ax ≤ b, and the multipliers `centre` that a solver is at."""

    def __init__(self, objective: ArrayLike, oracle: Oracle, separate: Separate) -> None:
        from scipy import sparse

        self.objective = np.array(objective, np.float64)
        if self.objective.ndim != 1 or not np.isfinite(self.objective).all():
            raise ValueError("the objective must be a vector of finite numbers")
        # The solvers' constants assume costs near 1. A power of two scales without rounding.
        sizes = np.abs(self.objective[self.objective != 0])
        self._unit = float(2.0 ** np.round(np.log2(sizes.mean()))) if len(sizes) else 1.0
        self.objective /= self._unit
        self._oracle, self._separate = oracle, separate
        self.matrix = sparse.csr_array((0, len(self.objective)))
        self._transpose = self.matrix.T
        self.upper, self.centre, self._scales, self._keys, self._idle = np.zeros((5, 0))
        self._fingerprint = np.random.default_rng(0).random(len(self.objective))
        self._bound, self.iterations = np.inf, 0
        least = -oracle(-self.objective)[0]
        self._hopeless = least - abs(least) - 1.0

    @property
    def diverged(self) -> bool:
        """Whether f has fallen below c·x for all x in X, so that the rows leave no point of it."""
        return self._bound < self._hopeless

    def evaluate(self, multipliers: Floats) -> tuple[float, Floats]:
        """f at the multipliers, and the oracle's point."""
        costs = self.objective - self._transpose @ multipliers
        best, point = self._oracle(costs)
        constant = float(multipliers @ self.upper)
        value = best + constant
        error = ROUNDING * (abs(best) + abs(constant) + float(multipliers.sum()))
        self._bound = min(self._bound, value + error * multipliers.any())
        self.iterations += 1
        return value, np.array(point, np.float64)

    def excess(self, point: Floats) -> Floats:
        """Ax − b, whose negative is a subgradient of f if the point is the oracle's."""
        return self.matrix @ point - self.upper

    def refresh(self, point: Floats) -> Estimate:
        """Add rows that the point violates, and drop those that have long been of no use.

        Neither changes f at the centre. Returns the present state.
        """
        from scipy import sparse

        excess = self.excess(point)
        known = (excess / self._scales).max(initial=0.0)
        self._idle = np.where((self.centre > 0) | (excess > 0), 0, self._idle + 1)
        found = Inequalities.of(self._separate(point, max(_LEAST_BATCH, len(point))))
        rows = sparse.csr_array(
            (found.values, found.indices, found.indptr), (len(found), len(point))
        )
        rows.check_format()
        above, below = np.isfinite(found.upper), np.isfinite(found.lower)
        rows = sparse.vstack([rows[above], -rows[below]], "csr") if below.any() else rows[above]
        upper = np.concatenate([found.upper[above], -found.lower[below]])
        violations = rows @ point - upper
        # The solvers' constants assume entries near 1 as well.
        sizes = abs(rows).sum(axis=1) / np.maximum(np.diff(rows.indptr), 1)
        scales = 0.5 ** np.round(np.log2(np.where(sizes > 0, sizes, 1.0)))
        rows.data *= scales.repeat(np.diff(rows.indptr))
        upper *= scales
        keys = rows @ self._fingerprint + upper
        kept = np.flatnonzero(self._idle < _IDLE_ROUNDS)
        new = np.flatnonzero((violations > 0) & ~np.isin(keys, self._keys[kept]))
        self.matrix = sparse.vstack([self.matrix[kept], rows[new]], "csr")
        self._transpose = self.matrix.T
        self.upper = np.concatenate([self.upper[kept], upper[new]])
        self._scales = np.concatenate([self._scales[kept], scales[new]])
        self._keys = np.concatenate([self._keys[kept], keys[new]])
        self.centre = np.pad(self.centre[kept], (0, len(new)))
        self._idle = np.pad(self._idle[kept], (0, len(new)))
        violation = float(violations.max(initial=known))
        return Estimate(self._bound * self._unit, point.copy(), violation, self.iterations)
