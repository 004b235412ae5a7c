"""Diving with pricing, on SCIP's probing nodes."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT

from cutprice.backends.scip import enforcement
from cutprice.backends.scip.search import Search
from cutprice.backends.scip.variables import INTEGRALITY
from cutprice.model.spaces import Partition


def dive(search: Search, attempts: int, max_rounds: int) -> list[Any]:
    """The solution of the first dive that ends in one, if any."""
    avoided: set[int] = set()
    for _ in range(attempts):
        search.model.startProbing()
        try:
            found = _descend(search, avoided, max_rounds)
        finally:
            search.exhausted.clear()
            search.model.endProbing()
            search.forget_snapshots()
        if found or search.run.stopped or not search.has_lp:
            return found
    return []


def _descend(search: Search, avoided: set[int], max_rounds: int) -> list[Any]:
    model, columns = search.model, search.columns
    first = True
    while not search.run.stopped:
        search.forget_snapshots()
        solution = search.solution()
        if (integral := enforcement.rounded(search, solution)) is not None:
            feasible = enforcement.is_feasible(search, integral)
            decoded = enforcement.decode(search, integral) if feasible else None
            return [] if decoded is None else [decoded]
        values = solution.column_values * columns.integer()
        fraction = values - np.floor(values + INTEGRALITY)
        fraction[list(avoided)] = 0
        if not len(fraction) or fraction.max() <= INTEGRALITY:
            break
        chosen = int(fraction.argmax())
        if first:
            avoided.add(chosen)
        first = False
        model.newProbingNode()
        _raise_to(search, chosen, float(np.ceil(values[chosen])))
        failed, cut_off = model.solveProbingLPWithPricing(maxpricerounds=max_rounds)
        if failed or cut_off or model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            break
        if model.getLPObjVal() >= search.limit:
            break
    return []


def _raise_to(search: Search, number: int, value: float) -> None:
    block, column = search.columns.listed[number]
    search.model.chgVarLbProbing(search.columns.handles[number], value)
    if isinstance(block.space, Partition):
        used = search.exhausted.setdefault(block.space, np.zeros(block.space.size))
        used[column.indices] = 1
