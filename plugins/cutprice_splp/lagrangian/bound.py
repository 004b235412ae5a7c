"""The Lagrangian bound, approached by a primal-dual method.

With the assignment rows relaxed at prices v, the strong formulation's LP value is

    max_v min_{0 ≤ y ≤ 1} Σ_j v_j + Σ_i y_i slack_i(v),   slack_i(v) = f_i − Σ_j max(0, v_j − c_ij).

Each iteration takes an extrapolated gradient step in y and an exact proximal step in every v_j,
which is one walk down the client's list (Chambolle and Pock's scheme, diagonally scaled). Unlike
subgradient steps this keeps a fractional y to branch on, and a child needs some twenty iterations
from its parent's point. Every iterate gives a valid bound, so steps affect speed alone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_splp.site_lists import CLOSED, FREE, OPEN, Core

# A share moves by this much when its site's slack equals its fixed cost.
_SHARE_STEP = 0.6
# The product of both step sizes, relative to the one that theory proves stable. It falls to the
# cautious value while the bound makes no progress.
_BOLD, _CAUTIOUS = 1.4, 0.7
# A price at its fallback seldom moves, so it counts for less when the steps are scaled.
_RESTING_WEIGHT = 0.2
_RESCALE_EVERY = 16
_FEWEST_ITERATIONS = 4


class Scratch(NamedTuple):
    """Working arrays, each as long as the core has sites or clients."""

    best_slack: np.ndarray  # at the prices that gave the bound
    payers: np.ndarray  # how many clients' prices reach each site
    slack: np.ndarray
    previous_slack: np.ndarray
    price: np.ndarray
    stride: np.ndarray


def allocate_scratch(core: Core) -> Scratch:
    return Scratch(*np.zeros((len(Scratch._fields), max(core.sites, core.clients))))


@cutprice.kernel(error_model="numpy")
def _scale_steps(core: Core, scratch: Scratch, boldness: float) -> float:
    """Set the slacks and strides for the current prices, and return the bound at them."""
    start, site, cost, fixed = core.start, core.site, core.cost, core.fixed
    price, slack, payers = scratch.price, scratch.slack, scratch.payers
    bound = core.constant[0]
    for i in range(core.size[0]):
        slack[i], payers[i] = fixed[i], 0.0
    for j in range(core.size[1]):
        v = price[j]
        bound += v
        weight = 1.0 if v < core.fallback[j] else _RESTING_WEIGHT
        for k in range(start[j], start[j + 1]):
            if cost[k] > v:
                break
            slack[site[k]] -= v - cost[k]
            payers[site[k]] += weight
    for i in range(core.size[0]):
        bound += min(slack[i], 0.0)
        payers[i] = max(payers[i], 1.0) / fixed[i]
    for j in range(core.size[1]):
        crowding = 0.0
        for k in range(start[j], start[j + 1]):
            if cost[k] > price[j]:
                break
            crowding += payers[site[k]]
        scratch.stride[j] = boldness / (_SHARE_STEP * crowding)
    for i in range(core.size[0]):
        payers[i] *= fixed[i]
    return bound


@cutprice.kernel(error_model="numpy")
def raise_bound(
    core: Core, scratch: Scratch, cutoff: float, limit: int, looseness: float, stop: np.ndarray
) -> tuple[float, int]:
    """Improve the core's prices and shares; return the bound and the iterations used.

    Fixed costs must be positive, as they are after pegging. It ends at the cutoff, or once the
    bound is short of the estimated LP value by less than `looseness` times the estimated gap.
    """
    sites, clients = core.size[0], core.size[1]
    start, site, cost, fixed, share = core.start, core.site, core.cost, core.fixed, core.share
    price, slack, previous = scratch.price, scratch.slack, scratch.previous_slack
    one = np.uint64(1)  # unsigned indices spare numba's test for negative ones
    for j in range(clients):
        price[j] = core.price[j]
    best = _scale_steps(core, scratch, _BOLD)
    for i in range(sites):
        scratch.best_slack[i] = previous[i] = slack[i]

    iteration = last_gain = 0
    while iteration < limit and best < cutoff and not stop[0]:
        iteration += 1
        if iteration % _RESCALE_EVERY == 0:
            stalled = iteration - last_gain >= _RESCALE_EVERY
            _scale_steps(core, scratch, _CAUTIOUS if stalled else _BOLD)
        for i in range(sites):
            moved = share[i] - _SHARE_STEP * (2 * slack[i] - previous[i]) / fixed[i]
            share[i] = min(max(moved, 0.0), 1.0)
            previous[i], slack[i] = slack[i], fixed[i]
        bound = core.constant[0]
        for j in range(clients):
            k, end = np.uint64(start[j]), np.uint64(start[j + 1])
            stride = scratch.stride[j]
            v = price[j] + stride - stride * share[site[k]]
            paying = k + one
            while paying < end and cost[paying] < v:
                v -= stride * share[site[paying]]
                paying += one
            v = min(max(v, cost[paying - one]), core.fallback[j])
            price[j] = v
            bound += v
            while k < paying:
                slack[site[k]] -= v - cost[k]
                k += one
        estimate = bound
        for i in range(sites):
            bound += min(slack[i], 0.0)
            estimate += slack[i] * share[i]
        if bound > best:
            best, last_gain = bound, iteration
            for i in range(sites):
                scratch.best_slack[i] = slack[i]
            for j in range(clients):
                core.price[j] = price[j]
        if iteration >= _FEWEST_ITERATIONS and abs(estimate - best) < looseness * (
            cutoff - estimate
        ):
            break
    return best, iteration


@cutprice.kernel
def fix_by_slack(core: Core, slack: np.ndarray, gap: float, state: np.ndarray) -> int:
    """Mark the sites whose other state would lift the bound by `gap`, and count them."""
    decided = 0
    for i in range(core.size[0]):
        state[i] = CLOSED if slack[i] >= gap else OPEN if -slack[i] >= gap else FREE
        decided += state[i] != FREE
    return decided
