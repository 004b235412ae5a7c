"""Judging a pricer's answers by known columns, and naming the slip behind a wrong one.

A slip is a misreading of the duals. It is named if every answer is right for the misread duals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cutprice.algorithms.columns import reduced_costs
from cutprice.model.columns import Column, Columns, Duals, Priced
from cutprice.model.inequalities import row_sums
from cutprice.model.nodes import Node
from cutprice.model.spaces import Space

RETURNS_NONE = "It returned None every time: does `price` lack its `return`?"
_FORMULA = (
    "A reduced cost is cost_weight * cost - values @ image - constant, and the least is best."
)
_IGNORES_WEIGHT = (
    "It ignores duals.cost_weight, which is 1 when minimising, -1 when maximising and 0 in Farkas"
    " pricing: multiply the costs by it."
)
_WRONG_SIGN = f"It has the wrong sign. {_FORMULA}"
_SLIPS: list[tuple[str, Callable[[Duals], Duals]]] = [
    (
        "It declares handles_column_cuts, but ignores duals.column_cuts.",
        lambda duals: replace(duals, column_cuts=()),
    ),
    (
        "It ignores duals.constant: subtract that too, or return the best column in any case.",
        lambda duals: replace(duals, constant=0.0),
    ),
    (_IGNORES_WEIGHT, lambda duals: replace(duals, cost_weight=1.0)),
    (_IGNORES_WEIGHT, lambda duals: replace(duals, cost_weight=-1.0)),
    (_WRONG_SIGN, lambda duals: replace(duals, values=-duals.values)),
    (_WRONG_SIGN, lambda duals: replace(duals, cost_weight=-duals.cost_weight)),
    (
        _WRONG_SIGN,
        lambda duals: Duals(-duals.values, -duals.cost_weight, duals.column_cuts, -duals.constant),
    ),
]


@dataclass(eq=False)
class Trial:
    """One call of a pricer. `priced` is None for a plain list."""

    duals: Duals
    node: Node
    columns: list[Column]
    priced: Priced | None
    returned_none: bool

    @classmethod
    def of(cls, price: Callable[..., Any], space: Space, duals: Duals, node: Node) -> Trial:
        answer = price(space, replace(duals, values=duals.values.copy()), node)
        priced = answer if isinstance(answer, Priced) else None
        found = priced.columns if priced else answer
        columns = [found] if isinstance(found, Column) else list(found or ())
        return cls(duals, node, columns, priced, answer is None)

    def fault(self, known: Columns, exact: bool, tolerance: float) -> str | None:
        """The promise that the answer breaks, if a known and allowed column shows one."""
        duals, priced = self.duals, self.priced
        best = float(reduced_costs(self.columns, duals).min(initial=0.0))
        promised, claim = -np.inf, ""
        if exact and (not priced or (priced.complete and best >= 0)):
            promised, claim = best, f"found the reduced cost {best:.6g}"
            claim = claim if best else "found no improving column"
        if priced and priced.least is not None and min(priced.least, 0.0) > promised:
            promised, claim = min(priced.least, 0.0), f"claims {priced.least:.6g} as `least`"
        costs = reduced_costs(known, duals)
        sizes = row_sums(known, np.abs(known.values * duals.values[known.indices]))
        sizes = np.maximum(sizes + np.abs(duals.cost_weight * known.costs), 1.0)
        better = np.flatnonzero(costs < promised - tolerance * sizes)
        better = better[np.argsort(costs[better], kind="stable")]
        for cost, column in zip(costs[better], known.take(better), strict=True):
            if self.node.allows(column):
                return f"{claim}, but the least is {cost:.6g} or less, of {column}"
        return None


def slip_behind(trials: Sequence[Trial], known: Columns, exact: bool, tolerance: float) -> str:
    """A sentence on what is wrong with a pricer that has a fault in some of these trials."""
    if all(trial.returned_none for trial in trials):
        return RETURNS_NONE
    for slip, misread in _SLIPS:
        misled = (replace(trial, duals=misread(trial.duals)) for trial in trials)
        if not any(trial.fault(known, exact, tolerance) for trial in misled):
            return slip
    faulty = [trial for trial in trials if trial.fault(known, exact, tolerance)]
    if all(not trial.duals.cost_weight for trial in faulty):
        return f"It fails only in Farkas pricing, where duals.cost_weight is 0. {_FORMULA}"
    if all(trial.duals.column_cuts for trial in faulty):
        return "It fails only under duals.column_cuts: subtract dual * coefficient for each."
    return f"An exact pricer must give a best column that node.allows. {_FORMULA}"


def typical_dual(columns: Columns) -> float:
    """The size of the duals at which columns begin to improve."""
    entries = np.maximum(row_sums(columns, np.abs(columns.values)), 1)
    return float(np.mean(np.abs(columns.costs) / entries) if len(columns) else 0.0) or 1.0
