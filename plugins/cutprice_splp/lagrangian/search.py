"""Branch and bound on the Lagrangian bound, with pegging and fixing by reduced costs."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.lagrangian.bound import Scratch, fix_by_slack, raise_bound
from cutprice_splp.site_lists import CLOSED, FREE, OPEN, Core
from cutprice_splp.tree import (
    DEPTH,
    DISCARDED,
    FOUND,
    WORK,
    Tree,
    branch,
    level,
    next_node,
    try_solution,
)

# A node that will not be pruned is left early: its children go on from the same point.
_LOOSENESS = 2.0


@cutprice.kernel
def _branching_site(core: Core, state: np.ndarray, payers: np.ndarray) -> int:
    """The free site with the most at stake among those that are far open, but not fully."""
    chosen, top = -1, -1.0
    for i in range(core.size[0]):
        share = core.share[i]
        score = share * min(1.0, 8 * (1 - share) + 1e-3) * core.fixed[i] * payers[i] ** 2
        if state[i] == FREE and (chosen < 0 or score > top):
            chosen, top = i, score
    return chosen


@cutprice.kernel
def descend(tree: Tree, scratch: Scratch, cutoff: float, stop: np.ndarray) -> None:
    """Search depth first until `next_node` calls a halt."""
    tally = tree.tally
    while True:
        depth = next_node(tree, stop)
        if depth < 0:
            return
        core, state = level(tree.cores, depth), tree.pending[depth]
        sites, clients = core.size[0], core.size[1]
        bound, iterations = raise_bound(core, scratch, cutoff, 50 + sites // 2, _LOOSENESS, stop)
        pairs = np.int64(core.start[clients]) - core.start[0]
        tally[WORK] += (iterations + 2) * (pairs / 2 + 15 * clients + 100)
        if bound < cutoff:
            for i in range(sites):
                state[i] = OPEN if core.share[i] > 0.5 else CLOSED
            try_solution(tree, core, depth, state)
        if bound >= cutoff or not sites:
            tally[DISCARDED] = min(tally[DISCARDED], bound)
            tally[DEPTH] = depth - 1
            continue

        # The sites and pairs that the gap rules out are discarded at the cutoff.
        tally[DISCARDED] = min(tally[DISCARDED], cutoff)
        tree.reach[depth], tree.bound[depth] = cutoff - bound, max(tree.bound[depth], bound)
        decided = fix_by_slack(core, scratch.best_slack, cutoff - bound, state)
        if tally[FOUND] < 0 and 2 * decided <= sites:
            branch(tree, core, depth, _branching_site(core, state, scratch.payers))
