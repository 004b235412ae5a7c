"""Erlenkotter's bound: dual ascent and dual adjustment.

Prices v with slack_i = f_i − Σ_j max(0, v_j − c_ij) ≥ 0 at every site, and v_j at most client
j's fallback, prove the lower bound Σ_j v_j. Ascent raises the prices in turn, a cost level at a
time. Adjustment lowers a price that pays for two open sites, so that others can rise by more.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_splp.site_lists import CLOSED, OPEN, Core

_UNBLOCKED = -1


class Duals(NamedTuple):
    """What ascent keeps beside the core's prices."""

    slack: np.ndarray  # per site
    chosen: np.ndarray  # per site: OPEN or CLOSED in the solution that the prices suggest
    blocker: np.ndarray  # per client: a site without slack that last stopped its price


def allocate_duals(core: Core) -> Duals:
    return Duals(
        np.empty(core.sites), np.empty(core.sites, np.int8), np.empty(core.clients, np.int64)
    )


@cutprice.kernel
def _raise_prices(core: Core, duals: Duals, resting: int, haste: int, stop: np.ndarray) -> None:
    """Raise all prices but that of client `resting` until each is blocked."""
    start, site, cost, price = core.start, core.site, core.cost, core.price
    slack, blocker = duals.slack, duals.blocker
    rising = True
    while rising and not stop[0]:
        rising = False
        for j in range(core.size[1]):
            v = price[j]
            if j == resting or v >= core.fallback[j]:
                continue
            if blocker[j] != _UNBLOCKED and slack[blocker[j]] <= 0:
                continue
            begin, end = np.int64(start[j]), np.int64(start[j + 1])
            paying = begin
            while paying < end and cost[paying] <= v:
                paying += 1
            level = paying + (paying - begin) * haste // 4
            target = cost[level] if level < end else core.fallback[j]
            blocker[j] = _UNBLOCKED
            last = begin
            while last < end and cost[last] < target:
                limit = max(v, cost[last]) + slack[site[last]]
                if limit <= target:
                    target, blocker[j] = limit, site[last]
                last += 1
            for k in range(begin, last):
                slack[site[k]] = max(slack[site[k]] - max(target - max(v, cost[k]), 0.0), 0.0)
            price[j] = target
            if blocker[j] == _UNBLOCKED:
                rising = True
            else:
                slack[blocker[j]] = 0.0


@cutprice.kernel
def _choose_sites(core: Core, duals: Duals) -> None:
    """Open the sites that are some client's only tight one, then one for each client left."""
    site, cost, chosen = core.site, core.cost, duals.chosen
    for i in range(core.size[0]):
        chosen[i] = OPEN if core.fixed[i] <= 0 else CLOSED
    for essential_only in range(1, -1, -1):
        for j in range(core.size[1]):
            tight, nearest, served = 0, 0, core.price[j] >= core.fallback[j]
            for k in range(core.start[j], core.start[j + 1]):
                if served or cost[k] > core.price[j]:
                    break
                served = chosen[site[k]] == OPEN
                if duals.slack[site[k]] <= 0:
                    nearest = nearest if tight else int(site[k])
                    tight += 1
            if not served and tight and (tight == 1 or not essential_only):
                chosen[nearest] = OPEN


@cutprice.kernel
def lagrangian_value(core: Core, price: np.ndarray, slack: np.ndarray) -> float:
    """Σ_j v_j + Σ_i min(0, slack_i), a lower bound for any prices within the fallbacks."""
    total = core.constant[0]
    for i in range(core.size[0]):
        slack[i] = core.fixed[i]
    for j in range(core.size[1]):
        total += price[j]
        for k in range(core.start[j], core.start[j + 1]):
            if core.cost[k] >= price[j]:
                break
            slack[core.site[k]] -= price[j] - core.cost[k]
    for i in range(core.size[0]):
        total += min(slack[i], 0.0)
    return total


@cutprice.kernel
def dual_ascent(core: Core, duals: Duals, adjustments: int, haste: int, stop: np.ndarray) -> float:
    """Set the core's prices, fill `duals`, and return the bound.

    `adjustments` counts passes of dual adjustment. With `haste` h a price that pays for k sites
    rises by hk/4 further levels at once, which is quicker on long lists and a little weaker.
    """
    start, site, cost, price = core.start, core.site, core.cost, core.price
    for i in range(core.size[0]):
        duals.slack[i] = max(core.fixed[i], 0.0)
    for j in range(core.size[1]):
        price[j], duals.blocker[j] = cost[start[j]], _UNBLOCKED
    nobody = core.size[1]
    _raise_prices(core, duals, nobody, haste, stop)
    _choose_sites(core, duals)
    for _ in range(adjustments):
        for j in range(core.size[1]):
            paid_open, last = 0, np.int64(start[j])
            while last < start[j + 1] and cost[last] < price[j]:
                paid_open += duals.chosen[site[last]] == OPEN
                last += 1
            if paid_open < 2 or stop[0]:
                continue
            for k in range(np.int64(start[j]), last):
                duals.slack[site[k]] += price[j] - cost[last - 1]
            price[j], duals.blocker[j] = cost[last - 1], _UNBLOCKED
            _raise_prices(core, duals, j, haste, stop)
            _raise_prices(core, duals, nobody, haste, stop)
        _choose_sites(core, duals)
    # The slacks have drifted by rounding, so the bound is computed afresh.
    return lagrangian_value(core, price, duals.slack)
