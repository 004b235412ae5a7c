"""Barahona and Mahjoub's formulation: a variable per edge, and an even number cut on each cycle."""

from __future__ import annotations

import cutprice
from cutprice_cutcone import violated_cycles
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats
from cutprice_maxcut.branch_and_cut.relaxation import ProximalRelaxation
from cutprice_maxcut.cancellation import solve_if_cancelling
from cutprice_maxcut.heuristics import round_by_tree
from cutprice_maxcut.reductions.dominance import never_cut
from cutprice_maxcut.space import EdgeSpace, ProximalEdgeSpace
from cutprice_maxcut.weights import cut_edges

BYTES_PER_EDGE = 700  # before any cuts
MOST_CUTS = 100_000  # in one round
DENSE = 0.5  # from this density on, few chordless cycles are longer than a triangle


class BranchAndCut(cutprice.Method):
    """Edge variables and cycle inequalities; the method for sparse graphs."""

    name = "branch-and-cut"
    problem = "maxcut"
    exposes = (EdgeSpace, ProximalEdgeSpace)
    lp = cutprice.Option(
        "proximal",
        "Solve the LPs by the first-order engine, or by the simplex method.",
        choices=("proximal", "simplex"),
    )

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        if solve_if_cancelling(self, instance, run):
            return
        cutprice.require_memory(BYTES_PER_EDGE * instance.m, f"an LP over {instance.m} edges")
        run.search(formulate(instance, run, simplex=self.lp == "simplex"))


class Cycles(cutprice.ConstraintHandler):
    """A cut meets each cycle in an even number of edges."""

    name = "cycle"
    problem = "maxcut"
    space = EdgeSpace
    fractional = False

    def separate(self, space: EdgeSpace, point: Floats) -> cutprice.Inequalities:
        return violated_cycles(space, point, limit=self.max_cuts)


def formulate(graph: Graph, run: cutprice.Run, *, simplex: bool) -> cutprice.Formulation:
    edges = EdgeSpace(graph) if simplex else ProximalEdgeSpace(graph)
    formulation = cutprice.Formulation(
        lambda point: round_by_tree(graph, point[edges]),
        encode=lambda side: {edges: cut_edges(graph, side)},
        options={
            "odd-cycle.max_cuts": min(max(500, 2 * graph.n), MOST_CUTS),
            "odd-cycle.delayed": graph.m > DENSE * graph.n**2 / 2,
            "triangle.max_cuts": min(max(500, graph.m), MOST_CUTS),
            "separation.max_cuts": min(max(1000, 2 * graph.m), MOST_CUTS),
            "lp.engine": "simplex",
        },
    )
    for relaxation in run.components(ProximalRelaxation, edges):
        formulation.options |= relaxation.defaults(graph)
    # Left in the objective, such weights would drown all others in the LP's tolerances.
    allowed = ~never_cut(graph)
    formulation.variables(edges, graph.weights * allowed, upper=allowed)
    return formulation
