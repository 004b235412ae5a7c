"""The Lagrangian function of a master whose blocks each take a limited number of columns.

L(y) = y·sides + the best of the variables + Σ over the blocks of count · least reduced cost. Its
values here are estimates that steer the duals; `dual_bounds` gives the proofs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cutprice.model.spaces import Floats
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.pricers import Pricers, Prices
from cutprice.search.bcp.rows import column_cut_table
from cutprice.search.bcp.search import Search


@dataclass(eq=False, slots=True)
class Evaluation:
    """The function at the duals of `prices`."""

    prices: Prices
    value: float
    subgradient: Floats


class Lagrangian:
    """Rows that only count the columns of one block are kept in the blocks, and not relaxed."""

    def __init__(self, search: Search, master: Master, pricers: Pricers) -> None:
        self._search = search
        self._master = master
        self._pricers = pricers
        rows = search.coordinates.rows
        self._counting = master.counting_rows
        self._is_exact = rows.lower[self._counting] == rows.upper[self._counting]
        self._is_limit = rows.lower[self._counting] <= 0

    def evaluate(self, duals: Floats, first_stages: bool = True) -> Evaluation:
        search, master, system = self._search, self._master, self._master.system
        duals, counting = duals.copy(), self._counting
        # With these duals of the counts, a block's best column shows as an improving one.
        ample = 2 * np.abs(master.columns.costs).max(initial=1.0)
        kept = np.where(self._is_limit, 0.0, duals[counting])
        duals[counting] = np.where(self._is_exact, ample, kept)
        counts = master.columns_left
        prices = self._pricers.price(
            duals, np.flatnonzero(counts).tolist(), first_stages=first_stages
        )
        columns, order = prices.columns, np.argsort(-prices.costs)
        best = np.full(len(counts), -1)
        best[columns.blocks[order]] = order
        best = best[best >= 0]
        best = best[prices.costs[best] < 0]
        weights = np.zeros(len(columns))
        weights[best] = counts[columns.blocks[best]]
        point = columns.image(weights, search.structure.size) + search.focus.taken
        cost = search.run.sign * (columns.costs @ weights + master.columns.costs @ master.minimum)
        if len(at := search.coordinates.variables):
            reduced = (search.coordinates.cost - system.fold(duals))[at]
            chosen = np.where(reduced > 0, search.focus.lower[at], search.focus.upper[at])
            point[at] = np.where(np.isfinite(chosen), chosen, 0.0)
            cost += search.coordinates.cost @ point
        activity = system.matrix @ point
        if any(row.on_columns for row in master.rows):
            fixed = master.minimum > 0
            both = columns + master.columns.where(fixed)
            table = column_cut_table(search.blocks, master.rows, both, master.size)
            activity += table @ np.append(weights, master.minimum[fixed])
        nearest = np.clip(activity, system.rows.lower, system.rows.upper)
        subgradient = np.where(duals != 0, system.sides(duals), nearest) - activity
        value = float(cost + duals @ subgradient)
        subgradient[counting[self._is_exact | self._is_limit]] = 0.0
        return Evaluation(prices, value, subgradient)
