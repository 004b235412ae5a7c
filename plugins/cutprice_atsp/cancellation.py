"""Negative costs so large beside the optimum that round-off would hide it.

The duals of the cheapest assignment move into an exact offset. The reduced costs are not negative,
so nothing in them cancels. The search branches on the dearest arc of its best tour.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

import cutprice
from cutprice_atsp.assignment import Bytes, Ints, solve_assignment
from cutprice_atsp.problem import Atsp, cancels
from cutprice_cancellation import Restriction, as_floats, as_integers, branch_on_large_terms


def solve_if_cancelling(method: cutprice.Method, instance: Atsp, run: cutprice.Run) -> bool:
    """Solve an instance that needs it in exact arithmetic, and say whether it does."""
    if not cancels(instance):
        return False
    exists = np.isfinite(instance.costs)
    costs, unit = as_integers(np.where(exists, instance.costs, 0.0))
    forbidding = 4 * instance.n * np.abs(costs).max()

    def restrict(decisions: list[list[int]]) -> Restriction | None:
        allowed = exists.copy()
        for tail, head, included in decisions:
            keep = included and allowed[tail, head]
            if included:
                allowed[tail] = allowed[:, head] = False
            allowed[tail, head] = keep
        if not (allowed.any(axis=0).all() and allowed.any(axis=1).all()):
            return None
        reduced, offset = _reduce(np.where(allowed, costs, forbidding), unit, run.stop_flag)
        # Twice the gap to the incumbent forbids an arc as well as any larger cost.
        cap = 2 * int(abs(Fraction(run.objective) / unit - offset)) + 2
        matrix = -as_floats(-np.minimum(reduced, cap), unit)
        np.fill_diagonal(matrix, np.inf)

        def split(order: Ints) -> list[list[int]]:
            following = np.roll(order, -1)
            dearest = matrix[order, following].argmax()
            return [[int(order[dearest]), int(following[dearest]), taken] for taken in (1, 0)]

        part = Atsp(instance.labels, matrix)
        return Restriction("atsp", part, offset * unit, Fraction(1), 0.0, np.asarray, split)

    branch_on_large_terms(method, run, restrict)
    return True


def _reduce(costs: np.ndarray, unit: Fraction, stop: Bytes) -> tuple[np.ndarray, int]:
    """Reduced costs and their offset, in integers. Each round finds 15 more digits of the duals."""
    offset, prices, left = 0, np.zeros(len(costs), object), np.inf
    while True:
        costs = costs - prices
        least = costs.min(axis=1, keepdims=True)
        costs, offset = costs - least, offset + prices.sum() + least.sum()
        assignment = solve_assignment(as_floats(costs, unit), stop)
        if not assignment or not 1e-3 * abs(offset * unit) < assignment.value < left / 2:
            return costs, offset
        prices = np.array([Fraction(price) // unit for price in assignment.price], object)
        left = assignment.value
