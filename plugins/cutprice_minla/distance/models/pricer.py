"""Pricing of d[i, j, k]. All rows, cuts and decisions arrive folded into one dual for each."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.models.rows import column_costs
from cutprice_minla.distance.spaces import BinaryDistances


def reduced_costs(
    space: BinaryDistances, duals: cutprice.Duals, allowed: NDArray[np.bool_]
) -> Floats:
    """A row per pair; infinite for a length that is not allowed."""
    reduced = duals.cost_weight * column_costs(space) - space.table(duals.values)
    return np.where(space.table(allowed), reduced, np.inf)


class Lengths(cutprice.Pricer):
    """Prices the best allowed lengths of each pair, exactly."""

    name = "lengths"
    problem = "minla"
    space = BinaryDistances
    per_pair = cutprice.Option(4, "The most lengths of one pair in one round.", minimum=1)

    def price(
        self, space: BinaryDistances, duals: cutprice.Duals, node: cutprice.Node
    ) -> cutprice.Priced:
        costs, reduced = column_costs(space).ravel(), reduced_costs(space, duals, node.upper > 0.5)
        best = np.argsort(reduced, axis=1, kind="stable")[:, : self.per_pair]
        indices = space.coordinate(np.arange(len(best))[:, None], best + 1).ravel()
        improving = indices[reduced.ravel()[indices] < 0]
        columns = [cutprice.Column(costs[index], index) for index in improving]
        # Each pair has exactly one length, so its best column bounds what the pair can gain.
        return cutprice.Priced(columns, total=float(reduced.min(axis=1).clip(max=0).sum()))
