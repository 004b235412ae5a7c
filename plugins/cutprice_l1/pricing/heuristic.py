"""Heuristic pricing for the interior-point master, on the max-cut plugin's local search."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_l1.cuts import CutSum, Floats, Sides, novel, signs_of
from cutprice_l1.programs import Program
from cutprice_maxcut import improve_cuts

TABU_STEPS = 10


def shaken(sides: Sides, rng: np.random.Generator) -> Sides:
    """Each row with some of its points moved: mostly a few, at times half of them."""
    return sides ^ (rng.random(sides.shape) < rng.random((len(sides), 1)) ** 2 / 2)


def with_moves(sides: Sides, scores: Floats, count: int = 1) -> Sides:
    """For each row, the `count` cuts that move one of its points of highest score."""
    count = min(count, sides.shape[1])
    points = np.argpartition(-scores, count - 1, axis=1)[:, :count].ravel()
    moved = np.repeat(sides, count, axis=0)
    moved[np.arange(len(moved)), points] ^= True
    return moved


def candidates(
    program: Program, duals: Floats, cuts: CutSum, starts: int, run: cutprice.Run
) -> Sides:
    """New cuts that may improve: local optima near the heavy cuts, and each cut's best neighbour.

    The neighbours keep a round from ending with a handful of cuts when all searches meet.
    """
    graph, known = program.pricing_graph(duals), program.in_pricing_graph(cuts.sides)
    chosen = run.rng.choice(len(cuts), starts, p=cuts.weights / cuts.weights.sum())
    optima, values = improve_cuts(
        graph, shaken(known[chosen], run.rng), steps=TABU_STEPS, rng=run.rng, stop=run.stop_flag
    )
    signs = signs_of(known)
    neighbours = with_moves(known, signs * (signs @ graph))
    found = np.concatenate([optima[values > program.per_cut], neighbours])[:, : program.n]
    return found[novel(found, cuts.sides)]
