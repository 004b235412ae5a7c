"""Rounds of pricing: the pool, then heuristic and exact pricers, at smoothed and true duals."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from cutprice.algorithms.column_pool import ColumnPool, key_of, reduced_costs
from cutprice.algorithms.smoothing import Smoother
from cutprice.backends.scip.columns import checked
from cutprice.backends.scip.duals import FoldedDuals
from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.objective import Rescale
from cutprice.backends.scip.search import Search
from cutprice.ground.errors import PluginError
from cutprice.model.columns import Column, Priced
from cutprice.model.formulation import Block
from cutprice.model.search_components import Pricer

# In SCIP's units: a column improves below the first; the LP would have used it below the second.
IMPROVING = 2e-7
_IMPOSSIBLE = 1e-4


@dataclass
class Harvest:
    """What one block's pricers gave at one set of duals."""

    columns: list[Column] = field(default_factory=list)
    proved: bool = False
    least: float = -math.inf
    total: float = -math.inf


class Pricing:
    """The rounds of one search."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._options = options = search.components.pricing
        self._smoother = Smoother(options.smoothing, options.smoothing_weight)
        self._pools = {block: ColumnPool(options.pool) for block in search.columns.blocks}
        self._visit: object = None

    def round(self, farkas: bool) -> dict[str, Any]:
        """Add improving columns, or prove that there are none. The answer is SCIP's pricer's."""
        answer, search = self._price(farkas), self._search
        if not search.model.inProbing():
            answer["lowerbound"] = search.objective.to_scip(search.record.bound)
        return answer

    def _price(self, farkas: bool) -> dict[str, Any]:
        search, visit = self._search, self._search.visit
        diving = search.model.inProbing()
        if not diving:
            visit.priced_out = False
            if search.rows.retire(search.record) or self._visit is not visit:
                self._smoother.restart()
        self._visit = None if diving else visit
        multipliers = search.rows.duals(farkas)
        if farkas and multipliers.any():
            multipliers /= np.abs(multipliers).max()
        true = FoldedDuals(search, multipliers, farkas)
        if not farkas and self._is_settled():
            return {"result": SCIP_RESULT.SUCCESS, "stopearly": True}
        if self._add_from_pools(true):
            return {"result": SCIP_RESULT.SUCCESS}
        trials = [(multipliers, False)] if farkas or diving else self._smoother.trials(multipliers)
        for attempt, (trial, smoothed) in enumerate(trials):
            folded = FoldedDuals(search, trial, farkas) if smoothed else true
            harvests = {b: self._harvest(b, folded, true, smoothed) for b in search.columns.blocks}
            if not farkas and not diving:
                self._take_bound(folded, harvests)
            if search.run.stopped:
                break
            if self._add({block: found.columns for block, found in harvests.items()}, true):
                if not farkas and not diving:
                    self._smoother.conclude(mispriced=attempt > 0)
                return {"result": SCIP_RESULT.SUCCESS}
            if not smoothed:
                self._require_proof(harvests)
                visit.priced_out |= not farkas and not diving
                return {"result": SCIP_RESULT.SUCCESS}
            if self._is_settled():
                return {"result": SCIP_RESULT.SUCCESS, "stopearly": True}
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def _is_settled(self) -> bool:
        """Whether the node's bound is already as good as more pricing could make it."""
        search = self._search
        if search.model.inProbing():
            return False
        if search.node_is_beaten:
            return True
        components, bounds, objective = search.components, search.run.bounds, search.objective
        if (
            not self._options.early_stop
            or not bounds.step
            or components.separators
            or components.handlers
        ):
            return False
        known = bounds.rounded(objective.safe_bound(search.node_bound, bounds))
        return known >= objective.from_scip(search.model.getLPObjVal()) - 1e-9 * bounds.step

    def _harvest(self, block: Block, at: FoldedDuals, true: FoldedDuals, smoothed: bool) -> Harvest:
        search, harvest = self._search, Harvest()
        pricers = [pricer for pricer, space in search.components.pricers if space is block.space]
        if smoothed and not pricers[0].exact:
            pricers = [pricer for pricer in pricers if not pricer.exact]
        for pricer in pricers:
            self._call(pricer, block, at, smoothed, harvest)
            if harvest.proved or search.run.stopped or self._new(block, harvest.columns, true):
                break
        return harvest

    def _call(
        self, pricer: Pricer, block: Block, at: FoldedDuals, smoothed: bool, harvest: Harvest
    ) -> None:
        search, tolerance = self._search, IMPROVING / at.scale
        node = NodeView(search, block.space)
        with search.run.env.statistics.calling(pricer) as tally:
            answer = pricer.price(block.space, at.of(block), node)
            is_plain = not isinstance(answer, Priced)
            priced = answer if isinstance(answer, Priced) else Priced(answer or ())
            found = [checked(column, block) for column in priced.columns]
            largest = max((abs(column.cost) for column in found), default=0.0)
            if not search.objective.suits(largest) and not search.model.inProbing():
                raise Rescale(largest)
            costs = reduced_costs(found, at.of(block))
            allowed = np.array([node.allows(column) for column in found], dtype=bool)
            proved = pricer.exact and priced.complete and not search.run.stopped
            best = costs[allowed].min(initial=0.0)
            if proved and best >= -tolerance > costs.min(initial=0.0):
                raise ValueError("its improving columns all break a branching decision")
            if proved and not smoothed and not search.model.inProbing():
                self._require_news(block, found, costs, allowed, at)
            if priced.least is not None and best < min(priced.least, 0) - _IMPOSSIBLE / at.scale:
                raise ValueError("it returned a column below its own `least`")
            tally.found += int((costs[allowed] < -tolerance).sum())
        harvest.columns += [column for column, fits in zip(found, allowed, strict=True) if fits]
        harvest.proved = proved
        if proved and (is_plain or best >= -tolerance):
            harvest.least = max(harvest.least, float(costs.min(initial=0.0)) if is_plain else best)
        if priced.least is not None:
            harvest.least = max(harvest.least, priced.least)
        if priced.total is not None:
            harvest.total = max(harvest.total, priced.total)

    def _require_news(
        self, block: Block, found: list[Column], costs: Any, allowed: Any, at: FoldedDuals
    ) -> None:
        """At the LP's own duals no column of the master improves; if one does, no proof holds."""
        size = max(1.0, float(np.abs(at.multipliers).max(initial=0.0)))
        for number in np.flatnonzero(allowed & (costs * at.scale < -_IMPOSSIBLE * size)):
            if self._search.columns.knows(block, found[number]):
                raise PluginError("a column of the master prices negative: the LP is inaccurate")

    def _new(self, block: Block, columns: list[Column], true: FoldedDuals) -> list[Column]:
        """The distinct columns that improve the master and are not in it, best first."""
        costs = reduced_costs(columns, true.of(block))
        order = np.argsort(costs, kind="stable")[: int((costs < -IMPROVING / true.scale).sum())]
        distinct = {key_of(columns[number]): columns[number] for number in order}
        return [one for one in distinct.values() if not self._search.columns.knows(block, one)]

    def _add_from_pools(self, true: FoldedDuals) -> bool:
        search, found = self._search, {}
        for block, pool in self._pools.items():
            if len(pool):
                with search.run.timing("pool", "column-pool") as tally:
                    improving = pool.improving(true.of(block), IMPROVING / true.scale)
                    found[block] = list(filter(NodeView(search, block.space).allows, improving))
                    tally.found += len(found[block])
        return self._add(found, true)

    def _add(self, found: dict[Block, list[Column]], true: FoldedDuals) -> bool:
        columns, first = self._search.columns, len(self._search.columns)
        for block, candidates in found.items():
            chosen = self._new(block, candidates, true)[: self._options.max_columns]
            columns.add(block, chosen, priced=True)
            self._pools[block].discard(chosen)
            self._pools[block].add(one for one in candidates if not columns.knows(block, one))
        if len(columns) > first:
            self._search.rows.extend(first)
            if self._search.record.filtered_columns == first:
                self._search.record.filtered_columns = len(columns)
        return len(columns) > first

    def _take_bound(self, folded: FoldedDuals, harvests: dict[Block, Harvest]) -> None:
        search = self._search
        bound = folded.lagrangian_bound({b: (h.least, h.total) for b, h in harvests.items()})
        self._smoother.observe(folded.multipliers, bound)
        if bound > -math.inf:
            bound = min(bound, search.model.getLPObjVal())
            safe = search.objective.safe_bound(bound, search.run.bounds)
            search.record.bound = max(search.record.bound, safe)

    def _require_proof(self, harvests: dict[Block, Harvest]) -> None:
        for block, harvest in harvests.items():
            if not harvest.proved:
                raise PluginError(
                    f"the exact pricers of {type(block.space).__name__} gave neither a column"
                    " nor a proof that there is none"
                )
