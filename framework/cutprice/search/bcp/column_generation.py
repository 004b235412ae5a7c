"""Column generation at one node: the pool, then the pricers, at smoothed and at true duals."""

from __future__ import annotations

import itertools
import math

import numpy as np

from cutprice.algorithms.lp import LpStatus, Mask
from cutprice.algorithms.smoothing import Smoother
from cutprice.ground.errors import PluginError
from cutprice.model.spaces import Floats
from cutprice.search.bcp import log
from cutprice.search.bcp.columns import BlockColumns, ColumnPool
from cutprice.search.bcp.dual_bounds import lagrangian_bound
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.pricers import Pricers, Prices
from cutprice.search.bcp.search import Search

# Idle columns are purged when they are this many for each row, and at least so many.
_COLUMNS_PER_ROW, _FEWEST_COLUMNS = 2.0, 200
# With partial pricing, every so many rounds take all blocks, for a bound.
_FULL_ROUND = 5


class ColumnGeneration:
    """The rounds of one search."""

    def __init__(self, search: Search, master: Master) -> None:
        self._search = search
        self._master = master
        self._options = options = search.components.pricing
        self._smoother = Smoother(options.smoothing, options.smoothing_weight)
        self.pricers = Pricers(search, master)
        self.pool = ColumnPool(options.pool, search.blocks.none)
        self._rounds = self._next_block = 0
        self._purged_at = math.inf

    @property
    def idle_columns(self) -> int:
        """How many are worth keeping."""
        return int(max(_COLUMNS_PER_ROW * self._master.size, _FEWEST_COLUMNS) / 2)

    def solve(self, max_rounds: int | None = None) -> LpStatus:
        """Price until no column improves, the node's bound cannot rise, or the rounds are over.

        INFEASIBLE is proved, and CUT_OFF means that the node's bound has reached the cutoff.
        """
        search, master = self._search, self._master
        self._smoother.restart(master.duals if master.duals.any() else None)
        self._purged_at = math.inf
        for done in itertools.count():
            status = master.solve()
            search.check_stop()
            if status is LpStatus.INFEASIBLE:
                if done == max_rounds:
                    return LpStatus.UNFINISHED
                if (ending := self._restore_feasibility()) is not None:
                    return ending
                continue
            if status is not LpStatus.OPTIMAL:
                return status
            search.focus.solution = master.solution()
            finished = done == max_rounds or self._is_settled() or not self._improve()
            log.lp_round(search, master, "pricing")
            search.report()
            if search.is_beaten:
                return LpStatus.CUT_OFF
            if finished:
                break
        return LpStatus.OPTIMAL

    def _restore_feasibility(self) -> LpStatus | None:
        search, master = self._search, self._master
        search.focus.solution = None
        if self._add_from_pool(farkas=True):
            return None
        prices = self.pricers.price(master.duals, range(len(search.blocks)), farkas=True)
        search.check_stop()
        if lagrangian_bound(search, master, prices).value > 0:
            return LpStatus.INFEASIBLE
        if self._add(prices.columns, prices.costs, prices.tolerance):
            return None
        self._require_proof(prices)
        return LpStatus.FAILED

    def _improve(self) -> bool:
        """Add columns that improve the master, if there are any."""
        search, master, sign = self._search, self._master, self._search.run.sign
        self._purge()
        if self._add_from_pool(farkas=False):
            return True
        for attempt, (duals, smoothed) in enumerate(self._smoother.trials(master.duals)):
            prices = self._price(duals, smoothed)
            proof = lagrangian_bound(search, master, prices)
            search.take_proof(proof)
            search.check_stop()
            self._smoother.observe(duals, proof.value)
            if self._is_settled():
                return False
            costs = (
                master.reduced_costs(prices.columns, master.duals, sign)
                if smoothed
                else prices.costs
            )
            if self._add(prices.columns, costs, master.tolerance):
                self._smoother.conclude(mispriced=attempt > 0)
                return True
        self._require_proof(prices)
        return master.is_rescaled

    def _price(self, duals: Floats, smoothed: bool) -> Prices:
        """All blocks, or among many only the next few that have an improving column."""
        count, some = len(self._search.blocks), self._options.blocks
        self._rounds += 1
        if count > some and self._rounds % _FULL_ROUND:
            blocks = (self._next_block + np.arange(some)) % count
            self._next_block += some
            prices = self.pricers.price(duals, blocks.tolist(), first_stages=smoothed)
            if (prices.costs < -prices.tolerance).any():
                return prices
        return self.pricers.price(duals, range(count), first_stages=smoothed)

    def _is_settled(self) -> bool:
        """Whether the node's bound is already as good as more pricing could make it."""
        search, bounds = self._search, self._search.run.bounds
        if search.is_beaten:
            return True
        if not self._options.early_stop or not bounds.step:
            return False
        value = search.objective.to_run(self._master.value)
        return bounds.rounded(search.focus.node.bound) >= value - 1e-9 * bounds.step

    def _purge(self) -> None:
        """Only after progress, so that the same columns cannot come and go for ever."""
        master = self._master
        is_full = len(master.columns) > master.size + 2 * self.idle_columns
        if is_full and master.value < self._purged_at - 1e3 * master.tolerance:
            self._purged_at = master.value
            self.pool.add(master.purge_columns(self.idle_columns))

    def _add_from_pool(self, farkas: bool) -> bool:
        search, master = self._search, self._master
        if not len(self.pool.columns):
            return False
        weight, tolerance = (0.0, 2e-7) if farkas else (search.run.sign, master.tolerance)

        def wanted(columns: BlockColumns) -> Mask:
            improving = master.reduced_costs(columns, master.duals, weight) < -tolerance
            if not improving.any():
                return improving
            among = improving & columns.avoid(search.banned)
            return search.passing(search.focus.node.filters, columns, among)

        with search.run.timing("pool", "column-pool") as tally:
            found = self.pool.remove(wanted)
            tally.found += len(found)
        return self._add(found, master.reduced_costs(found, master.duals, weight), tolerance)

    def _add(self, columns: BlockColumns, costs: Floats, tolerance: float) -> bool:
        """Of the new columns, each block's best improving ones enter; others go to the pool."""
        master, room = self._master, [self._options.max_columns] * len(self._search.blocks)
        known = set(master.columns.keys.tolist())
        chosen: list[int] = []
        spare: list[int] = []
        keys, blocks, improving = columns.keys.tolist(), columns.blocks.tolist(), costs < -tolerance
        for position in np.argsort(costs, kind="stable").tolist():
            if keys[position] not in known:
                known.add(keys[position])
                room[blocks[position]] -= 1
                fits = improving[position] and room[blocks[position]] >= 0
                (chosen if fits else spare).append(position)
        if spare:
            self.pool.add(columns.take(spare))
        if chosen:
            master.add_columns(columns.take(chosen))
        return bool(chosen)

    def _require_proof(self, prices: Prices) -> None:
        improving = prices.columns.blocks[prices.costs < -prices.tolerance]
        for block in np.setdiff1d(np.flatnonzero(~prices.proved), improving)[:1]:
            raise PluginError(
                f"the exact pricers of {type(self._search.blocks[block].space).__name__} gave"
                " neither a column nor a proof that there is none"
            )
