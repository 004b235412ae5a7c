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
NOISE = 1e-6  # of the largest dual
SPARSE = 0.25
# The nodes that are enumerated before max-cut takes over, at some 7 million a second.
SPARSE_NODES, SMALL_NODES, LARGE_NODES = 200_000, 300_000_000, 20_000_000
SMALL = 60  # points, up to which enumeration tends to win on dense duals


class Verdict(NamedTuple):
    """Improving cuts; and duals with no reduced cost below −`excess`, if that is finite."""

    sides: Sides
    duals: Floats
    excess: float


def price_exactly(
    program: Program,
    duals: Floats,
    excess: float,
    run: cutprice.Run,
    engine: str,
    nodes: float = math.inf,
) -> Verdict:
    """Look for cuts with a reduced cost below −`excess`. A budget of `nodes` means enumeration.

    Sparse duals, such as a matching, have exponentially many tight cuts. Without the noise on the
    other pairs, the reductions of max-cut take them apart.
    """
    clean = np.where(np.abs(duals) > NOISE * np.abs(duals).max(), duals, 0.0)
    loss = program.value(duals) - program.value(clean)
    if np.count_nonzero(clean) < SPARSE * clean.size and loss <= excess * program.n:
        verdict = _price(program, clean, excess, run, engine, nodes, SPARSE_NODES)
        improving = verdict.sides[program.reduced_costs(verdict.sides, duals) < -excess / 2]
        if len(improving) or not len(verdict.sides):
            return verdict._replace(sides=improving)
    budget = SMALL_NODES if program.n <= SMALL else LARGE_NODES
    return _price(program, duals, excess, run, engine, nodes, budget)


def _price(
    program: Program,
    duals: Floats,
    excess: float,
    run: cutprice.Run,
    engine: str,
    nodes: float,
    nodes_before_maxcut: int,
) -> Verdict:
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
                nodes=nodes_before_maxcut if delegates else nodes,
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
    proved = max(proved, -reduced_costs.min(initial=0.0))
    return Verdict(sides[reduced_costs < -excess / 2], duals, proved)
