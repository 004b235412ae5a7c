"""The duals of all rows folded into each priced space, and the Lagrangian bound at them."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from cutprice.backends.scip.search import Search
from cutprice.model.columns import Duals
from cutprice.model.formulation import Block
from cutprice.model.spaces import Floats

# A reduced cost this small on a variable without a bound is round-off.
_ROUNDOFF = 1e-9


class FoldedDuals:
    """Any multipliers of the kept rows, in SCIP's units."""

    def __init__(self, search: Search, multipliers: Floats, farkas: bool) -> None:
        self._search = search
        rows = search.rows.inequalities
        # A sign that the row's sides do not allow is round-off too.
        sides = np.where(multipliers > 0, rows.lower, rows.upper)
        usable = np.isfinite(sides)
        self.multipliers = np.where(usable, multipliers, 0.0)
        self._sides = np.where(usable, sides, 0.0)
        self._folded = search.rows.matrix.T @ self.multipliers
        self._farkas = farkas
        # Pricers work in the units of their own costs.
        self.scale = 1.0 if farkas else search.objective.scale

    def of(self, block: Block) -> Duals:
        search = self._search
        values = self._folded[block.span] / self.scale
        if (exhausted := search.exhausted.get(block.space)) is not None:
            values = np.where(exhausted, -1.0 - 2 * np.abs(values).sum(), values)
        cuts = [
            (kept.column_cut, float(dual) / self.scale)
            for kept, dual in zip(search.rows.kept, self.multipliers, strict=True)
            if kept.column_cut and dual and search.columns.cut_blocks[kept.column_cut] is block
        ] if search.columns.cut_blocks else []  # fmt: skip
        return Duals(values, 0.0 if self._farkas else search.objective.sign, cuts)

    def lagrangian_bound(self, gains: Mapping[Block, tuple[float, float]]) -> float:
        """The bound from each block's (least, total) reduced cost; minus infinity if none.

        Where only a cost per column bounds their number, z >= base + least * z / min_cost (Farley).
        """
        search = self._search
        if self._farkas or search.model.inProbing() or len(gains) < len(search.columns.blocks):
            return -math.inf
        bound, divisor = self._base(), 1.0
        for block, (least, total) in gains.items():
            if least >= 0:
                continue
            by_count = max(total, least * block.max_total if block.max_total else 0.0)
            if math.isfinite(by_count):
                bound += self.scale * min(by_count, 0.0)
            elif block.min_cost > 0 and self._costs_are_positive():
                divisor -= least / block.min_cost
            else:
                return -math.inf
        return bound / divisor if math.isfinite(bound + divisor) else -math.inf

    def _base(self) -> float:
        search, variables = self._search, self._search.variables
        at = variables.coordinates
        reduced = search.objective.cost_factor * variables.cost[at] - self._folded[at]
        lower, upper = search.bounds() if len(at) else (variables.lower, variables.upper)
        best = np.where(reduced > 0, lower[at], upper[at])
        best = np.where(np.isinf(best) & (np.abs(reduced) <= _ROUNDOFF), 0.0, best)
        return float(self.multipliers @ self._sides + reduced @ best)

    def _costs_are_positive(self) -> bool:
        search, variables = self._search, self._search.variables
        charged = variables.cost != 0
        return (
            search.objective.sign > 0
            and all(block.min_cost > 0 for block in search.columns.blocks)
            and bool((variables.cost >= 0).all() and (variables.lower[charged] >= 0).all())
        )
