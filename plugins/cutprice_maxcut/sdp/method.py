"""The method `sdp`: a search tree without LPs."""

from __future__ import annotations

import math

import cutprice
from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph
from cutprice_maxcut.cancellation import solve_if_cancelling
from cutprice_maxcut.sdp.contraction import Contraction
from cutprice_maxcut.sdp.enumeration import heaviest_cut
from cutprice_maxcut.sdp.separation import added_separators
from cutprice_maxcut.sdp.space import SideSpace

MAX_NODES = 3000  # beyond, a single factorisation would overrun a time limit
BYTES_PER_PAIR = 90


class Sdp(cutprice.Method):
    """Branch-and-bound on a semidefinite relaxation; the method for dense graphs."""

    name = "sdp"
    problem = "maxcut"
    exposes, separates = (SideSpace,), (CutPolytope,)
    enumerate = cutprice.Option(
        46, "Try a short exact search where at most so many nodes are left.", minimum=1, maximum=200
    )

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        if solve_if_cancelling(self, instance, run):
            return
        _require_fit(instance)
        if instance.n <= self.enumerate and not added_separators(run):
            # This takes less time than setting up a tree.
            side = heaviest_cut(Contraction(instance, ()), -math.inf)
            if side is not None:
                run.submit(side)
                run.count_nodes(1)
                run.prove_optimal()
                return
        run.search(formulate(SideSpace(instance, self.enumerate)))


def fits_sdp(graph: Graph) -> bool:
    """Whether the method would accept the graph."""
    try:
        _require_fit(graph)
    except cutprice.UsageError:
        return False
    return True


def _require_fit(graph: Graph) -> None:
    if graph.n > MAX_NODES:
        raise cutprice.UsageError(
            f"the method sdp takes up to {MAX_NODES} nodes after the reductions, not"
            f" {graph.n}; use branch-and-cut"
        )
    cutprice.require_memory(BYTES_PER_PAIR * graph.n**2, "the method sdp")


def formulate(sides: SideSpace) -> cutprice.Formulation:
    """Variables without costs: the offset is the plain bound, which the relaxation improves."""
    most = float(sides.graph.weights.clip(min=0).sum())
    formulation = cutprice.Formulation(
        lambda point: point[sides] > 0.5,
        offset=most,
        unit=1e-6 * most or 1.0,  # so that the search's tolerances are below our round-off
        lp=False,
    )
    formulation.variables(sides)
    return formulation
