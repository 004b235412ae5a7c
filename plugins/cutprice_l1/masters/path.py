"""A point near the central path of a restricted master whose columns come and go.

The steps are Mehrotra's, from infeasible points, so a new column only has to be given a value and
a reduced cost whose product is near that of the others.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cutprice_l1.cuts import CutSum, Floats, Sides, combine, cut_values, signs_of
from cutprice_l1.masters.normal import factorise, normal_matrix
from cutprice_l1.programs import Program

CORRECTORS = 3
# A proximal term on the values bounds the normal matrix, whose rounding errors would otherwise
# hide distances below 1e-8. It slows the steps, so it rises only as far as they need it.
LEAST_PROXIMITY, MOST_PROXIMITY = 1e-9, 1e-4
SKETCHES = 4
GRACE_STEPS = 2  # the total length of steps that a new cut is kept for


class CentralPath:
    """`values` and `slacks` list the deviations α, β and c first, and then the cuts."""

    def __init__(self, program: Program, sides: Sides, check: Callable[[], None]) -> None:
        self.program = program
        self.check = check
        self.proximity = LEAST_PROXIMITY
        self.pairs = program.binding_pairs
        self.target = program.distances[self.pairs]
        # A pair without a row is never tight, which fixes its dual.
        self.fixed_duals = np.zeros_like(program.distances)
        if len(self.target) < len(program.pairs[0]):
            self.fixed_duals = program.under * (1 - np.eye(program.n) - self._matrix(1.0))
        self.deviations, self.costs = _deviations(program, len(self.target))
        self.first_cut = len(self.costs)
        self.sides, self.signs, self.ages = sides[:0], signs_of(sides[:0]), np.zeros(0)
        self._append(sides)

        self.duals: Floats = np.zeros(len(self.target))
        typical_value = 2 * max(self.target.mean(), 1e-3) / len(sides)
        unit_cost = np.abs(self.costs[self.first_cut :]).mean()
        mu = typical_value * unit_cost or 0.1 * self.costs[0]
        self.slacks = np.maximum(self.costs, 0.0)
        self.slacks[self.first_cut :] += mu / typical_value
        self.values = mu / self.slacks
        self._previous = self.values, self.slacks, self.duals

    @property
    def gap(self) -> float:
        return float(self.values @ self.slacks)

    @property
    def cuts(self) -> CutSum:
        return CutSum(self.sides, self.values[self.first_cut :].copy())

    @property
    def dual_matrix(self) -> Floats:
        return self._matrix(self.duals) + self.fixed_duals

    @property
    def objective(self) -> float:
        return float(self.costs @ self.values) + self.program.value(self.fixed_duals)

    @property
    def previous_dual_matrix(self) -> Floats:
        return self._matrix(self._previous[2]) + self.fixed_duals

    @property
    def primal_error(self) -> float:
        return float(np.abs(self.target - self._times(self.values)).max())

    @property
    def dual_error(self) -> float:
        """By how much the most negative reduced cost is below 0."""
        return float((self._transposed(self.duals) - self.costs).max())

    def shorten_last_step(self, share: float) -> None:
        present = self.values, self.slacks, self.duals
        self.values, self.slacks, self.duals = (
            old + share * (new - old) for old, new in zip(self._previous, present, strict=True)
        )

    def add(self, sides: Sides, reduced_costs: Floats, gap: float) -> None:
        mu = gap / len(self.values)
        usual = 3 * mu * len(self.target) / self.values[self.first_cut :].sum()
        slacks = np.maximum(np.abs(reduced_costs), usual)
        self._append(sides)
        self.slacks = np.concatenate([self.slacks, slacks])
        weight = self.values[self.first_cut :].sum()
        self.values = np.concatenate([self.values, mu / slacks])
        # Most of what new cuts add to the rows is undone by keeping the total weight.
        self.values[self.first_cut :] *= weight / self.values[self.first_cut :].sum()

    def shed(self, count: int, share: float, rng: np.random.Generator) -> Sides:
        """Drop and return cuts of little influence, down to `count` or this share of the weight."""
        weights = self.values[self.first_cut :]
        if len(weights) <= count:
            return self.sides[:0]
        young = self.ages < GRACE_STEPS
        order = np.argsort(np.where(young, np.inf, self._leverages(rng)), kind="stable")
        light = (np.cumsum(weights[order]) <= share * weights.sum()) & ~young[order]
        dropped, cuts = np.split(order, [min(len(order) - count, light.sum())])
        shed, cuts = self.sides[dropped], np.sort(cuts)
        kept = np.concatenate([np.arange(self.first_cut), self.first_cut + cuts])
        self.sides, self.signs, self.ages = self.sides[cuts], self.signs[cuts], self.ages[cuts]
        self.values, self.slacks, self.costs = (
            array[kept] for array in (self.values, self.slacks, self.costs)
        )
        return shed

    def _leverages(self, rng: np.random.Generator) -> Floats:
        """Each cut's share in the last normal matrix, estimated from a few random projections.

        A light cut has a large one if little else holds the duals back in its direction.
        """
        solve, ratios = self._factored
        roots, total = np.sqrt(ratios), np.zeros(len(ratios))
        for noise in rng.standard_normal((SKETCHES, len(ratios))):
            total += (roots * self._transposed(solve(self._times(roots * noise)))) ** 2
        return total[self.first_cut :]

    def retreat(self, gap: float) -> None:
        """Move away from the boundary, until every product has its share of this gap."""
        mu, self.proximity = gap / len(self.values), LEAST_PROXIMITY
        value = self.values[self.first_cut :].sum() / len(self.target)
        balance = np.full(len(self.values), value**2 / mu)
        primal = self.values > balance * self.slacks
        root = np.sqrt(mu * balance)
        self.values = np.maximum(self.values, np.where(primal, root, 0.0))
        self.slacks = np.maximum(self.slacks, np.where(primal, mu / self.values, mu / root))
        self.values = np.maximum(self.values, mu / self.slacks)

    def step(self, least_gap: float) -> None:
        """Move towards the optimum, but not below `least_gap`."""
        values, slacks, mu = self.values, self.slacks, self.gap / len(self.values)
        self._previous = values, slacks, self.duals
        ratios = 1 / (slacks / values + self.proximity)
        solve = self._normal_solver(ratios, 1e-15)
        self._factored = solve, ratios
        primal_error = self.target - self._times(values)
        dual_error = self.costs - self._transposed(self.duals) - slacks

        def direction(products: Floats) -> tuple[Floats, Floats, Floats, float, float]:
            self.check()
            change, duals = ratios * (products / values - dual_error), np.zeros(len(self.target))
            for _ in range(3):  # iterative refinement
                error = primal_error - self._times(change)
                if duals.any() and np.abs(error).max() < 1e-12:
                    break
                correction = solve(error)
                duals += correction
                change += ratios * self._transposed(correction)
            reduced = (products - slacks * change) / values
            return change, reduced, duals, _reach(values, change), _reach(slacks, reduced)

        change, reduced, _, primal, dual = direction(-values * slacks)
        reached = (values + primal * change) @ (slacks + dual * reduced) / len(values)
        aim = max(mu * min(1.0, reached / mu) ** 3, least_gap / len(values))
        products = aim - values * slacks - primal * dual * change * reduced
        best = direction(products)
        for _ in range(CORRECTORS):  # Gondzio's: pull the outliers of a longer step towards the aim
            change, reduced, _, primal, dual = best
            if min(primal, dual) > 0.9:
                break
            longer = (values + min(1, primal + 0.3) * change) * (
                slacks + min(1, dual + 0.3) * reduced
            )
            products = products + np.maximum(np.clip(longer, aim / 5, 5 * aim) - longer, -5 * aim)
            trial = direction(products)
            if trial[3] + trial[4] < primal + dual + 0.02:
                break
            best = trial
        change, reduced, duals, primal, dual = best
        missed = np.abs(primal_error - self._times(change)).max()
        inexact = missed > max(2e-11, 1e-3 * np.abs(primal_error).max())
        if inexact and 2 * self.proximity < MOST_PROXIMITY:
            self.proximity *= 10
            self.step(least_gap)
            return
        self.values = values + primal * change
        self.slacks = slacks + dual * reduced
        self.duals = self.duals + dual * duals
        self.ages += dual

    def on_face(self, least_ratio: float) -> CutSum | None:
        """The nearest exact solution without the values that vanish along the path, if any.

        Of a value and its slack one vanishes, so their ratio tells which; both are in own units.
        """
        cuts = slice(self.first_cut, None)
        unit = self.values[cuts].mean() / self.slacks[cuts].mean()
        values = np.where(self.values > least_ratio * unit * self.slacks, self.values, 0.0)
        solve, weights = self._normal_solver(values, 1e-13), values.copy()
        for _ in range(4):
            values += weights * self._transposed(solve(self.target - self._times(values)))
        values = np.maximum(values, 0.0)
        exact = np.abs(self.target - self._times(values)).max() < 1e-11
        if exact and self.costs @ (values - self.values) <= self.gap:
            return CutSum(self.sides, values[cuts]).above(0.0)
        return None

    def _normal_solver(self, weights: Floats, ridge: float) -> Callable[[Floats], Floats]:
        used = weights[self.first_cut :] > 0
        normal = normal_matrix(
            self.sides[used], self.pairs, weights[self.first_cut :][used], self.check
        )
        deviating = (
            self.deviations.multiply(weights[: self.first_cut]) @ self.deviations.T
        ).tocoo()
        normal[deviating.row, deviating.col] += deviating.data
        normal[np.diag_indices_from(normal)] += 1e-100  # for a row that nothing touches
        return factorise(normal, ridge, self.check)

    def _append(self, sides: Sides) -> None:
        signs = signs_of(sides)
        costs = self.program.cut_costs(sides) - cut_values(signs, self.fixed_duals)
        self.sides = np.concatenate([self.sides, sides])
        self.signs = np.concatenate([self.signs, signs])
        self.costs = np.concatenate([self.costs, costs])
        self.ages = np.concatenate([self.ages, np.zeros(len(sides))])

    def _matrix(self, rows: Floats | float) -> Floats:
        matrix = np.zeros_like(self.program.distances)
        matrix[self.pairs] = rows
        return matrix + matrix.T

    def _times(self, values: Floats) -> Floats:
        cuts = combine(self.signs, values[self.first_cut :])[self.pairs]
        return cuts + self.deviations @ values[: self.first_cut]

    def _transposed(self, duals: Floats) -> Floats:
        return np.concatenate(
            [duals @ self.deviations, cut_values(self.signs, self._matrix(duals))]
        )


def _reach(point: Floats, change: Floats) -> float:
    """The length of a step that stays clear of the boundary."""
    return 0.95 / max(0.95, float((-change / point).max()))


def _deviations(program: Program, rows: int) -> tuple[Any, Floats]:
    """The sparse matrix of the columns α, β and c, and their costs."""
    from scipy import sparse

    identity = sparse.eye_array(rows)
    blocks = [(identity, program.under), (-identity, program.over)]
    blocks.append((sparse.csr_array(-np.ones((rows, 1))), program.shift))
    present = [(block, cost) for block, cost in blocks if math.isfinite(cost)]
    costs = np.concatenate([np.full(block.shape[1], cost) for block, cost in present])
    return sparse.hstack([block for block, _ in present], format="csr"), costs
