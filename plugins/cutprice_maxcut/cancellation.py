"""Graphs whose best cut is tiny beside their positive weights, so that round-off would hide it.

The search decides the heaviest edge and contracts it exactly. While large weights still cancel,
all weights are rounded up to whole numbers, whose optimum is exact and a bound.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

import cutprice
from cutprice_cancellation import (
    Restriction,
    as_floats,
    as_integers,
    branch_on_large_terms,
    once_per_instance,
)
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Ints, Side
from cutprice_maxcut.local_search import find_cut
from cutprice_maxcut.reductions.contraction import signed_forest
from cutprice_maxcut.weights import cut_edges, cut_step

ROUNDOFF = 1e-14  # of the sum of the terms; it counts as the problem's tolerance
MOST_CANCELLATION = 1e8  # that sum over the optimum, up to which the tolerance is accepted
COARSE_BITS = 30


@once_per_instance
def cancels(graph: Graph) -> bool:
    return hides_optimum(graph, float(graph.weights.clip(min=0).sum())) and not cut_step(graph)


def hides_optimum(graph: Graph, size: float) -> bool:
    """Whether no cut is found that is safe from the round-off of terms whose sum is `size`."""
    enough = size / MOST_CANCELLATION
    degrees = np.bincount(graph.edges.ravel(), graph.weights.repeat(2))
    if degrees.max(initial=0.0) >= enough:  # the cut of one node
        return False
    capped = Graph(graph.labels, graph.edges, np.maximum(graph.weights, -2 * size))
    return capped.weights[cut_edges(graph, find_cut(capped, effort=0.1)[0])].sum() < enough


def solve_if_cancelling(method: cutprice.Method, graph: Graph, run: cutprice.Run) -> bool:
    """Solve a graph that needs it in exact arithmetic, and say whether it does."""
    if cancels(graph):
        solve_exactly(method, run, graph, *as_integers(graph.weights), lambda side: side)
    return cancels(graph)


def solve_exactly(
    method: cutprice.Method,
    run: cutprice.Run,
    graph: Graph,
    weights: np.ndarray,
    unit: Fraction,
    lift: Callable[[Side], Any],
) -> None:
    """A cut adds `unit` times its edges' whole `weights` to the objective of the empty one."""
    constant = Fraction(run.problem.evaluate(run.instance, lift(np.zeros(graph.n, np.bool_))))

    def restrict(ties: list[list[int]]) -> Restriction:
        decided = np.array(ties, np.int64).reshape(-1, 3)
        group, opposite = signed_forest(graph.n, decided[:, :2], decided[:, 2] > 0)
        leader = np.unique(group, return_index=True)[1][group]
        switched = cut_edges(graph, opposite)
        edges, merged = _merged(leader[graph.edges], np.where(switched, -weights, weights), graph.n)
        part, grid = Graph(graph.labels, edges, as_floats(merged, abs(unit))), 1.0
        if cancels(part):
            part, grid = _coarse(part)

        def split(side: Side) -> list[list[int]]:
            u, v = edges[merged.argmax()].tolist()
            return [[u, v, apart] for apart in (1, 0)]

        most = math.nextafter(math.fsum(part.weights.clip(min=0).tolist()), math.inf)
        return Restriction(
            "maxcut",
            part,
            constant + unit * weights[switched].sum(),
            unit / abs(unit) * Fraction(grid),
            most,
            lambda side: lift(side[leader] ^ opposite),
            split,
        )

    branch_on_large_terms(method, run, restrict)


def _merged(ends: Ints, weights: np.ndarray, n: int) -> tuple[Ints, np.ndarray]:
    """Without loops, and with the weights of parallel edges added."""
    proper = ends[:, 0] != ends[:, 1]
    keys, edge_of = np.unique(np.sort(ends[proper]) @ [n, 1], return_inverse=True)
    merged = np.zeros(len(keys), object)
    np.add.at(merged, edge_of, weights[proper])
    return np.column_stack(np.divmod(keys, n)), merged


def _coarse(graph: Graph) -> tuple[Graph, float]:
    """Whole weights that are no lighter, and their unit."""
    weights = np.maximum(graph.weights, -2 * graph.weights.clip(min=0).sum())
    grid = 2.0 ** (math.frexp(np.abs(weights).sum())[1] - COARSE_BITS)
    return Graph(graph.labels, graph.edges, -(-weights // grid) + 0.0), grid
