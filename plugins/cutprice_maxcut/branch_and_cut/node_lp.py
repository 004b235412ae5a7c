"""One node's LP for the proximal method: its scale, its rows and its warm start."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_maxcut.arrays import Floats, Ints
from cutprice_maxcut.branch_and_cut.pool import Pool
from cutprice_maxcut.branch_and_cut.proximal import ProximalLP
from cutprice_maxcut.space import EdgeSpace

GAMMA, MAX_GAMMA = 5.0, 1e9  # the proximal step, for weights of mean size 1
MAX_AGE = 3  # rounds that a row may stay without a multiplier
VIOLATION = 1e-3


@dataclass(eq=False)
class WarmStart:
    """What a node leaves to its children, in few bytes because many nodes stay open.

    `losses` says how far `bound` falls if an edge is cut (above 0) or is not (below 0).
    """

    rows: NDArray[np.uint32]
    multipliers: NDArray[np.float32]
    point: NDArray[np.float16]
    unit: float  # of the multipliers
    bound: float
    losses: Floats | None


class NodeLP:
    """A node's LP, scaled to `unit`, and where each of its rows comes from."""

    def __init__(self, space: EdgeSpace, node: cutprice.Node, pool: Pool) -> None:
        self._space, self._pool, self._depth = space, pool, node.depth
        weights, free = space.graph.weights, node.lower < node.upper
        self.unit = float(np.abs(weights[free]).sum() / max(free.sum(), 1)) or 1.0
        self._constant = float(weights[~free] @ node.lower[~free])
        start = node.state if isinstance(node.state, WarmStart) else None
        point = np.full(space.size, 0.5) if start is None else start.point.astype(np.float64)
        self.lp = ProximalLP(np.where(free, weights, 0) / self.unit, node.lower, node.upper, point)
        self._gamma = GAMMA
        self._numbers = self._ages = np.zeros(0, dtype=np.int64)

        # Another plugin's rule may branch on any inequality. Those rows hold in this node only.
        decided = (d for d in node.decisions if isinstance(d, cutprice.Inequality))
        self.add(cutprice.Inequalities.of(d for d in decided if len(d.indices) > 1))
        self._local = len(self._numbers)
        if start is not None:
            numbers = start.rows.astype(np.int64)
            rows, present = pool.fetch(numbers)
            self._append(rows, numbers[present], start.multipliers[present].astype(np.float64))
            self.lp.multipliers *= min(start.unit / self.unit, MAX_GAMMA)

    def iterate(self, sweeps: int, run: cutprice.Run) -> float:
        """Work on the LP, and return a valid bound in the problem's units."""
        lp = self.lp
        bound = self._constant + self.unit * lp.iterate(self._gamma, sweeps, run.stop_flag)
        # A point that is feasible and still on its way is held back by too short a step.
        excess = lp.rows.violations(lp.point).max(initial=0.0)
        ahead = np.where(lp.reduced_costs > 0, lp.upper, lp.lower) - lp.point
        if excess < 0.01 and self.unit * (lp.reduced_costs @ ahead) > (bound - run.cutoff) / 10:
            self._gamma = min(8 * self._gamma, MAX_GAMMA)
        elif excess > 0.1:
            self._gamma = max(self._gamma / 3, GAMMA)
        return bound

    def add_cuts(self, run: cutprice.Run) -> bool:
        """Drop idle rows and add violated ones; say whether there were any."""
        lp, space = self.lp, self._space
        self._ages = np.where(lp.multipliers > 0, 0, self._ages + 1)
        self._ages[: self._local] = 0
        kept = np.flatnonzero(self._ages <= MAX_AGE)
        lp.keep(kept)
        self._numbers, self._ages = self._numbers[kept], self._ages[kept]

        rows, numbers = self._pool.violated(lp.point, VIOLATION, space.size, self._numbers)
        self._append(rows, numbers, np.zeros(len(rows)))
        if len(rows) < space.n / 2:
            self.add(run.separate(space, lp.point, self._depth))
        return len(lp.rows) > len(kept)

    def add(self, rows: cutprice.Inequalities) -> None:
        for sign, side in ((1.0, rows.upper), (-1.0, rows.lower)):
            if np.isfinite(side).any():
                signed = cutprice.Inequalities(
                    rows.indptr, rows.indices, sign * rows.values, upper=sign * side
                ).take(np.flatnonzero(np.isfinite(side)))
                self._append(signed, np.full(len(signed), -1), np.zeros(len(signed)))

    def finish(self, bound: float, losses: Floats) -> WarmStart:
        """Store the rows that have a multiplier, and return the warm start."""
        lp = self.lp
        active = self._local + np.flatnonzero(lp.multipliers[self._local :] > 0)
        numbers = self._pool.store(lp.rows.take(active), self._numbers[active])
        compact = numbers.astype(np.uint32), lp.multipliers[active].astype(np.float32)
        return WarmStart(*compact, lp.point.astype(np.float16), self.unit, bound, losses)

    def _append(self, rows: cutprice.Inequalities, numbers: Ints, multipliers: Floats) -> None:
        self.lp.add(rows, multipliers)
        self._numbers = np.append(self._numbers, numbers)
        self._ages = np.append(self._ages, np.zeros(len(rows), dtype=np.int64))
