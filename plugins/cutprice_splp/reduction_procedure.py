"""The reduction procedure RP (Goldengorin and Pardalos, Section 4.4.1).

If all solutions that close the sites of a non-linear term cost at least lb > UB, the term's
coefficient can fall by almost lb − UB without a change to the optimal solutions. Smaller
coefficients let the pegging rules close more sites. A client's terms are nested, so taking them
from the highest degree down amounts to lowering its fallback, and bisection finds how far.
The same test on a single site, closed or open, decides that site at once.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.bounds import LARGE, lower_bound
from cutprice_splp.dual_ascent import Duals, allocate_duals, dual_ascent
from cutprice_splp.local_search import improve
from cutprice_splp.pegging import peg, peg_fully
from cutprice_splp.site_lists import CLOSED, FREE, OPEN, Core, allocate_core, cost_of, restrict

# The book's small ε, relative to the size of the data.
_MARGIN = 1e-9
# No more subspaces are bounded once their lists have had so many entries in all.
_WORK = 10**7
_ADJUSTMENTS = 2
_TABU_PATIENCE = 30


@cutprice.kernel
def _subspace_bound(
    core: Core,
    state: np.ndarray,
    room: Core,
    renumbered: np.ndarray,
    savings: np.ndarray,
    duals: Duals,
    adjustments: int,
    stop: np.ndarray,
) -> float:
    restrict(core, state, np.inf, room, renumbered)
    while peg(room, state, savings[0], savings[1]) and not stop[0]:
        restrict(room, state, np.inf, room, renumbered)
    return lower_bound(room, savings[0], savings[1], duals, adjustments, stop)


def with_finite_terms(core: Core) -> tuple[Core, float]:
    """An instance's core with fallbacks just above the ceilings, and that margin.

    It has the same optimal solutions, as a client at its fallback gains from a site of its own.
    """
    ceilings = core.ceilings()
    size = np.abs(ceilings).sum() + np.abs(core.price).sum() - np.minimum(core.fixed, 0).sum()
    margin = float(_MARGIN * size) or 1.0
    return core._replace(fallback=ceilings + margin), margin


class _Procedure:
    def __init__(self, core: Core, erlenkotter: bool, stop: np.ndarray) -> None:
        core, self.margin = with_finite_terms(core)
        self.core, self.opened = peg_fully(core, stop)
        self.erlenkotter, self.stop, self.work = erlenkotter, stop, _WORK
        self.target = np.inf  # just above the best value known
        self._rng = np.random.default_rng(0)
        self._room = allocate_core(core.sites, core.clients, self.core.pairs + 1)
        self._renumbered, self._savings = np.empty(core.sites, np.uint32), np.empty((2, core.sites))
        self._duals = allocate_duals(core)

    @property
    def _adjustments(self) -> int:
        return 0 if self.core.pairs > LARGE else _ADJUSTMENTS

    def run(self) -> None:
        while self.core.sites and self.work > 0 and not self.stop[0]:
            sites = self.core.sites
            self._use_prices()
            self._probe_sites()
            # Lower coefficients weaken the bounds, so they wait until all else has failed.
            if self.core.sites == sites:
                self._lower_fallbacks()
            if self.core.sites == sites:
                return

    def _use_prices(self) -> None:
        """Find a solution. Erlenkotter's prices then bound all terms and sites in one pass."""
        core, duals = self.core, allocate_duals(self.core)
        self.work -= 10 * core.pairs
        lower = dual_ascent(core, duals, self._adjustments, int(core.pairs > LARGE), self.stop)
        chosen = improve(core, duals.chosen, _TABU_PATIENCE, self._rng, self.stop)
        self.target = min(self.target, cost_of(core, chosen.astype(np.int8)) + self.margin)
        if self.erlenkotter:
            gap = self.target - lower
            np.minimum(core.fallback, core.price + gap, out=core.fallback)
            self._decide(np.where(duals.slack > gap, CLOSED, FREE))

    def _probe_sites(self) -> None:
        state = np.full(self.core.sites, FREE, np.int8)
        for site in range(self.core.sites):
            for trial, otherwise in ((OPEN, CLOSED), (CLOSED, OPEN)):
                state[site] = trial
                if self._bound(state) > self.target:
                    state[site] = otherwise
                    break
                state[site] = FREE
        self._decide(state)

    def _lower_fallbacks(self) -> None:
        core = self.core
        for client in range(core.clients):
            span = slice(core.start[client], core.start[client + 1])
            lowest = core.fallback[client]
            levels = np.append(core.cost[span], lowest)
            # At this fallback the client adds a constant, which leaves a bound on all the rest.
            core.fallback[client] = levels[0]
            low = 2
            high = degree = len(levels) - 1
            while low <= high:
                state = np.full(core.sites, FREE, np.int8)
                state[core.site[span][:degree]] = CLOSED
                rest = self._bound(state) - levels[0]
                fallback = max(self.target - rest, levels[degree - 1])
                if fallback <= levels[degree]:
                    lowest, high = min(lowest, fallback), degree - 1
                else:
                    low = degree + 1
                degree = (low + high) // 2
                if self.work <= 0 or self.stop[0]:
                    break
            core.fallback[client] = lowest
        self._decide(np.full(core.sites, FREE))

    def _bound(self, state: np.ndarray) -> float:
        if self.work <= 0 or self.stop[0]:
            return -np.inf
        self.work -= self.core.pairs + 500
        buffers = self._room, self._renumbered, self._savings, self._duals
        adjustments = self._adjustments if self.erlenkotter else -1
        return _subspace_bound(self.core, state.copy(), *buffers, adjustments, self.stop)

    def _decide(self, state: np.ndarray) -> None:
        self.opened += self.core.origin[state == OPEN].tolist()
        self.core, opened = peg_fully(self.core.restricted(state), self.stop)
        self.opened += opened


def reduce_core(core: Core, erlenkotter: bool, stop: np.ndarray) -> tuple[Core, list[int]]:
    """RP on an instance's core: what is left of it, and the sites that an optimum opens."""
    procedure = _Procedure(core, erlenkotter, stop)
    procedure.run()
    return procedure.core, procedure.opened
