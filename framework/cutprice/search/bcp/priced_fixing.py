"""Reduced-cost fixing of priced coordinates, with nothing but the pricer.

Add the node's gap to the duals of a group of coordinates. If the block's least reduced cost stays
as it was, any column that uses one of them lifts the bound to the cutoff, so all can be banned.
Otherwise the coordinates of the best columns leave the group, and the rest is tried again.
"""

from __future__ import annotations

import math

import numpy as np

from cutprice.algorithms.lp import Mask
from cutprice.search.bcp.dual_bounds import lagrangian_bound
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.pricers import Pricers, Prices
from cutprice.search.bcp.search import Search

_ROUNDS_AT_THE_ROOT, _ROUNDS_BELOW = 50, 8


class PricedFixing:
    """It rests after each call that bans nothing, and the longer the more of those follow."""

    def __init__(self, search: Search, master: Master, pricers: Pricers) -> None:
        self._search = search
        self._master = master
        self._pricers = pricers
        self._fruitless = self._rest = 0

    def keep(self, prices: Prices) -> None:
        """The prices behind the best bound of the node in focus."""
        self._search.focus.prices = prices, self._master.rows

    def fix(self) -> None:
        """Ban at the node in focus what its children cannot use."""
        search, blocks = self._search, self._search.blocks
        prices, rows = search.focus.prices or (None, ())
        # The argument needs a bound that is the sum of count times least reduced cost.
        counted = np.isfinite(blocks.max_totals).all() and not blocks.min_costs.all()
        if not (prices and rows == self._master.rows and counted and search.focus.solution):
            return
        if search.limit == math.inf or np.isfinite(prices.total).any():
            return
        self._rest -= 1
        if (
            self._rest < 0
            and (bound := lagrangian_bound(search, self._master, prices).value) > -math.inf
        ):
            rounds = _ROUNDS_BELOW if search.depth or self._fruitless else _ROUNDS_AT_THE_ROOT
            banned = _bannable(search, self._pricers, prices, bound, rounds)
            search.focus.upper = np.where(banned, 0.0, search.focus.upper)
            self._rest = self._fruitless = 0 if banned.any() else self._fruitless + 1


def _bannable(search: Search, pricers: Pricers, prices: Prices, bound: float, rounds: int) -> Mask:
    blocks, focus = search.blocks, search.focus
    gap = max(search.limit - bound, 0.0) + 4 * prices.tolerance
    owner = np.searchsorted(blocks.starts, np.arange(search.structure.size), "right") - 1
    known = np.isfinite(prices.least) & blocks.whole_columns
    doubtful = search.coordinates.bannable & ~search.banned & known[owner] & (focus.lower == 0)
    doubtful &= search.solution.coordinates == 0
    banned, group, share = np.zeros_like(doubtful), doubtful.copy(), np.ones(len(blocks))
    for _ in range(rounds):
        if not group.any():
            break
        tried = pricers.price(prices.duals, np.unique(owner[group]).tolist(), bonus=gap * group)
        search.check_stop()
        holds = tried.least - tried.errors >= prices.least - prices.errors - 2 * prices.tolerance
        banned |= group & holds[owner]
        # A column that improves with a single bonus shows that its coordinate must stay.
        columns = tried.columns.where(~holds[tried.columns.blocks])
        alone = columns.where(columns.dot(group.astype(float)) == 1)
        doubtful[alone.indices] = False
        doubtful &= ~banned
        group[columns.indices] = False
        group &= doubtful
        idle = np.bincount(owner[group], minlength=len(blocks)) == 0
        share[idle] *= 0.6
        group |= doubtful & idle[owner] & (search.run.rng.random(len(owner)) < share[owner])
    return banned
