"""Exact pricing: by enumeration while that is quick, and else by the max-cut plugin."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_l1.cuts import Floats, Sides, novel
from cutprice_l1.pricing.enumeration import HeavyCuts, heavy_cuts
from cutprice_l1.programs import Program

ENGINES = ("auto", "enumeration", "maxcut")
MOST_CUTS = 200
ENUMERATION_NODES = 20_000_000  # a few seconds


class Verdict(NamedTuple):
    """Improving cuts, and a proof that no reduced cost is below −`excess`, if that is finite."""

    sides: Sides
    excess: float


def price_exactly(
    program: Program,
    duals: Floats,
    excess: float,
    run: cutprice.Run,
    engine: str,
    nodes: float = math.inf,
) -> Verdict:
    """Look for cuts with a reduced cost below −`excess`. A budget of `nodes` means enumeration."""
    graph, threshold = program.pricing_graph(duals), program.per_cut + excess
    # Only an enumeration can look past the free cuts, which are heavier but do not improve.
    passed_over = 0 if program.free is None else len(program.free) + 1
    delegates = engine != "enumeration" and not passed_over and nodes == math.inf
    found = HeavyCuts(np.zeros((0, len(graph)), bool), complete=False)
    if not (delegates and engine == "maxcut"):
        with run.timing("pricer", "enumeration") as row:
            found = heavy_cuts(
                graph,
                threshold,
                limit=MOST_CUTS + passed_over,
                nodes=ENUMERATION_NODES if delegates else nodes,
                stopped=lambda: run.stopped,
            )
            row.found += max(len(found.sides) - passed_over, 0)
    proved = excess if found.complete else math.inf
    sides = found.sides
    if delegates and not found.complete and not len(sides) and not run.stopped:
        solved = run.subsolve("maxcut", graph, cutoff=threshold)
        proved = max(max(solved.bound, solved.objective) - program.per_cut, excess)
        if solved.objective > threshold:
            sides = np.atleast_2d(solved.incumbent)
    sides = sides[:, : program.n]
    sides = sides[novel(sides)]
    reduced_costs = program.reduced_costs(sides, duals)
    return Verdict(sides[reduced_costs < 0], max(proved, -reduced_costs.min(initial=0.0)))
