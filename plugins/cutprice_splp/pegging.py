"""The pegging rules (Goldengorin and Pardalos, Theorem 4.2; Khumawala's delta and omega).

Opening site k saves at least a_k, its saving when all other sites are open, and at most
a_k + t_k, its saving when none is. These are the coefficient of y_k in the Hammer-Beresnev
polynomial and the sum of all coefficients of terms with y_k. Some optimal solution opens k if
a_k ≥ 0, and closes it if a_k + t_k ≤ 0.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.site_lists import CLOSED, FREE, OPEN, Core, restrict


@cutprice.kernel
def savings(core: Core, least: np.ndarray, most: np.ndarray) -> None:
    """Fill `least` with a_k and `most` with a_k + t_k."""
    start, site, cost = core.start, core.site, core.cost
    for i in range(core.size[0]):
        least[i] = most[i] = -core.fixed[i]
    for j in range(core.size[1]):
        begin, end, fallback = start[j], start[j + 1], core.fallback[j]
        second = cost[begin + 1] if begin + 1 < end else fallback
        least[site[begin]] += second - cost[begin]
        for k in range(begin, end):
            most[site[k]] += fallback - cost[k]


@cutprice.kernel
def peg(core: Core, state: np.ndarray, least: np.ndarray, most: np.ndarray) -> int:
    """Apply both rules once to every site, mark the outcome in `state`, and count the pegged."""
    savings(core, least, most)
    pegged = 0
    for i in range(core.size[0]):
        state[i] = CLOSED if most[i] <= 0 else OPEN if least[i] >= 0 else FREE
        pegged += state[i] != FREE
    return pegged


def peg_fully(core: Core, stop: np.ndarray) -> tuple[Core, list[int]]:
    """Peg until no rule applies. Returns what is left, and the origins of the sites opened."""
    core = core.copy()
    state, renumbered = np.full(core.sites, FREE, np.int8), np.empty(core.sites, np.uint32)
    least, most = np.empty(core.sites), np.empty(core.sites)
    opened: list[int] = []
    while True:
        restrict(core, state, np.inf, core, renumbered)
        if stop[0] or not peg(core, state, least, most):
            return core.copy(), opened
        opened += core.origin[np.flatnonzero(state[: core.sites] == OPEN)].tolist()
