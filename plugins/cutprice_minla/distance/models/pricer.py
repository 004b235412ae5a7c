"""Pricing of d[i, j, k]. All rows, cuts and decisions arrive folded into one dual for each."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.distance.models.rows import column_costs
from cutprice_minla.distance.spaces import BinaryDistances


class Lengths(cutprice.Pricer):
    """Prices the best allowed length of each pair, exactly."""

    name = "lengths"
    problem = "minla"
    space = BinaryDistances

    def price(
        self, space: BinaryDistances, duals: cutprice.Duals, node: cutprice.Node
    ) -> cutprice.Priced:
        costs = column_costs(space)
        reduced = duals.cost_weight * costs - space.table(duals.values)
        reduced[space.table(node.upper) < 0.5] = np.inf
        best, least = reduced.argmin(axis=1), reduced.min(axis=1).clip(max=0)
        columns = [
            cutprice.Column(costs[pair, best[pair]], space.coordinate(pair, best[pair] + 1))
            for pair in np.flatnonzero(least < -1e-9)
        ]
        # Each pair has exactly one length, so its best column bounds what the pair can gain.
        return cutprice.Priced(columns, total=float(least.sum()))
