"""A proximal method of multipliers for max w·x with Ax ≤ b and lower ≤ x ≤ upper.

For multipliers y ≥ 0 and reduced costs r = w − Aᵀy, the point is x = clip(centre + γ r). A sweep
moves each y_i in turn to remove its row's violation, and after a few sweeps the centre moves to x.
A sweep costs one pass over A, and any y gives the valid bound b·y + Σ max(r lower, r upper).
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_cancellation import sum_error
from cutprice_maxcut.arrays import Flag, Floats, Ints

OVERRELAXATION = 1.6
SWEEPS_PER_CENTRE = 3
EPSILON = 2.0**-53


class ProximalLP:
    """The LP of one node. Its rows have upper sides only."""

    def __init__(self, weights: Floats, lower: Floats, upper: Floats, point: Floats) -> None:
        self.weights, self.lower, self.upper = weights, np.array(lower), np.array(upper)
        self.point = point.clip(lower, upper)
        self.rows = cutprice.Inequalities()
        self.multipliers = np.zeros(0)
        self.reduced_costs = np.array(weights)

    def add(self, rows: cutprice.Inequalities, multipliers: Floats) -> None:
        self.rows = cutprice.Inequalities.of([self.rows, rows])
        self.multipliers = np.concatenate([self.multipliers, multipliers])

    def keep(self, rows: Ints) -> None:
        self.rows, self.multipliers = self.rows.take(rows), self.multipliers[rows]

    def iterate(self, gamma: float, sweeps: int, stop: Flag) -> float:
        """Improve the point and the multipliers, and return their bound."""
        rows = self.rows
        unclipped = self.point + gamma * self._price(safely=False)
        scaled = gamma * self.multipliers
        _sweep(
            rows.indptr,
            rows.indices,
            rows.values,
            rows.upper,
            self.lower,
            self.upper,
            -(-sweeps // SWEEPS_PER_CENTRE),
            scaled,
            unclipped,
            self.point,
            stop,
        )
        self.multipliers = scaled.clip(min=0) / gamma
        reduced = self.reduced_costs = self._price(safely=True)
        best = np.where(reduced > 0, self.upper, self.lower)
        terms = np.append(rows.upper * self.multipliers, reduced * best)
        return float(terms.sum()) + sum_error(terms)

    def _price(self, safely: bool) -> Floats:
        """The reduced costs. A sum of k products errs by at most k + 1 roundings of their sizes."""
        rows, size = self.rows, len(self.weights)
        charges = rows.values * self.multipliers.repeat(np.diff(rows.indptr))
        margin = EPSILON * (np.bincount(rows.indices).max(initial=0) + 4) if safely else 0.0
        charged = np.bincount(rows.indices, charges - margin * np.abs(charges), size)
        return self.weights + margin * np.abs(self.weights) - charged


@cutprice.kernel(fastmath=True)
def _sweep(
    indptr: Ints,
    indices: Ints,
    values: Floats,
    sides: Floats,
    lower: Floats,
    upper: Floats,
    centres: int,
    multipliers: Floats,
    unclipped: Floats,
    centre: Floats,
    stop: Flag,
) -> None:
    """`multipliers` is γy and `unclipped` is centre + γr."""
    step, point = np.empty(len(sides), np.float64), np.empty(len(centre), np.float64)
    for row in range(len(sides)):
        norm = 0.0
        for entry in range(indptr[row], indptr[row + 1]):
            norm += values[entry] ** 2 * (upper[indices[entry]] > lower[indices[entry]])
        step[row] = OVERRELAXATION / (norm if norm else 1.0)
    for j in range(len(centre)):
        point[j] = min(upper[j], max(lower[j], unclipped[j]))
    for _ in range(centres):
        if stop[0]:
            return
        for _ in range(SWEEPS_PER_CENTRE):
            for row in range(len(sides)):
                first, last = np.uint64(indptr[row]), np.uint64(indptr[row + 1])
                excess = -sides[row]
                for entry in range(first, last):
                    excess += values[entry] * point[np.uint64(indices[entry])]
                change = max(-multipliers[row], step[row] * excess)
                if change != 0:
                    multipliers[row] += change
                    for entry in range(first, last):
                        column = np.uint64(indices[entry])
                        moved = unclipped[column] = unclipped[column] - change * values[entry]
                        point[column] = min(upper[column], max(lower[column], moved))
        for j in range(len(centre)):
            unclipped[j] += point[j] - centre[j]
            centre[j] = point[j]
            point[j] = min(upper[j], max(lower[j], unclipped[j]))
