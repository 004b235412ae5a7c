"""The cutting-plane loop of a node, on the proximal LP solver instead of the simplex method."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

import cutprice
from cutprice_cutcone import violated_cycles
from cutprice_maxcut.arrays import Floats
from cutprice_maxcut.branch_and_cut.node_lp import VIOLATION, NodeLP, WarmStart
from cutprice_maxcut.branch_and_cut.pool import Pool
from cutprice_maxcut.heuristics import round_by_tree
from cutprice_maxcut.space import EdgeSpace, ProximalEdgeSpace

POOL_ROWS = 20000
WINDOW = 3  # rounds over which progress is judged
MAX_ROUNDS = 1000


class ProximalRelaxation(cutprice.Relaxation):
    """The LP over the separators' cuts, by a compiled first-order method."""

    name = "proximal-lp"
    problem = "maxcut"
    space = ProximalEdgeSpace
    sweeps = cutprice.Option(
        75, "Passes over the rows per round; large graphs get a multiple.", minimum=1
    )
    min_gain = cutprice.Option(
        0.6, "Branch when three rounds close less of a node's gap than this.", minimum=0, maximum=1
    )
    min_root_gain = cutprice.Option(0.02, "The same at the root.", minimum=0, maximum=1)

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self._pool = Pool(POOL_ROWS)
        self._latest: WarmStart | None = None

    def relax(self, space: EdgeSpace, node: cutprice.Node) -> cutprice.Relaxed:
        run, graph = self.run, space.graph
        node_lp = NodeLP(space, node, self._pool)
        lp, at_root = node_lp.lp, node.depth == 0
        min_gain = self.min_root_gain if at_root else self.min_gain
        heuristics = run.components(cutprice.Heuristic, space) if at_root else []
        # Separation grows faster with the graph than a sweep does, so larger LPs get more work.
        sweeps = round(self.sweeps * np.clip(math.sqrt(graph.n / 200), 1, 6))
        bounds, losses = [math.inf], np.zeros(graph.m)
        while True:
            bound = node_lp.iterate(sweeps, run)
            if bound < bounds[-1]:
                losses = np.where(lp.lower < lp.upper, -node_lp.unit * lp.reduced_costs, 0.0)
            bounds.append(min(bound, bounds[-1]))
            integral = np.abs(lp.point - 0.5).min(initial=0.5) > 0.5 - VIOLATION
            if integral:
                run.submit(round_by_tree(graph, lp.point))
            if at_root:
                run.prove(bounds[-1])
                due = (h for h in heuristics if h.rounds and (len(bounds) - 1) % h.rounds == 0)
                _seek_cuts(run, due, space, _NodeInProgress(node, lp.point.copy()))
            gap = bounds[-1] - run.cutoff
            gain = bounds[max(len(bounds) - 1 - WINDOW, 0)] - bounds[-1]
            if gap <= 0 or gain <= min_gain * (gain + gap) < math.inf:
                break
            if run.stopped or len(bounds) > MAX_ROUNDS:
                break
            if not node_lp.add_cuts(run) and integral:
                node_lp.add(violated_cycles(space, lp.point.round(), stop=run.stop_flag))

        if self._latest is not None:
            self._latest.losses = None  # the propagator has used them
        self._latest = node_lp.finish(bounds[-1], losses)
        return cutprice.Relaxed(bounds[-1], lp.point, self._latest)


class _NodeInProgress:
    """A node with the point that its relaxation has reached so far."""

    def __init__(self, node: cutprice.Node, point: Floats) -> None:
        self._node, self.point = node, point

    def __getattr__(self, name: str) -> Any:
        return getattr(self._node, name)


def _seek_cuts(
    run: cutprice.Run, heuristics: Iterable[cutprice.Heuristic], space: EdgeSpace, node: Any
) -> None:
    for heuristic in heuristics:
        if not run.solved and not run.stopped:
            with run.timing(heuristic.kind, heuristic.name) as row:
                row.found += sum(run.submit(side) for side in heuristic.find(space, node) or ())
