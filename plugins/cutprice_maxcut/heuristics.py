"""Heuristics: annealing before the search, and spanning-tree rounding within it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats, Side
from cutprice_maxcut.local_search import Rows, find_cut, improve
from cutprice_maxcut.reductions.contraction import signed_forest
from cutprice_maxcut.space import EdgeSpace
from cutprice_maxcut.weights import cut_edges


class Annealing(cutprice.Heuristic):
    """A first cut by simulated annealing and tabu search."""

    name = "annealing"
    problem = "maxcut"
    effort = cutprice.Option(1.0, "A factor on the length of the search.", minimum=0, maximum=1e4)

    def construct(self, instance: Graph) -> Iterator[Side]:
        yield find_cut(instance, rng=self.run.rng, effort=self.effort, stop=self.run.stop_flag)[0]


class SpanningTree(cutprice.Heuristic):
    """Round the most decided edges that form a tree, then improve the cut by tabu search."""

    name = "spanning-tree"
    problem = "maxcut"
    space = EdgeSpace
    rounds = 2
    trees = cutprice.Option(3, "Trees per call; all but the first are perturbed.", minimum=1)

    def find(self, space: EdgeSpace, node: cutprice.Node) -> Iterator[Side]:
        graph, point, run = space.graph, node.point, self.run
        sides = [round_by_tree(graph, point)]
        while len(sides) < self.trees and not run.stopped:
            sides.append(round_by_tree(graph, run.rng.normal(point, 0.1)))
        steps = min(graph.n, 10**6 // graph.n)
        for side in improve(Rows.of(graph), sides, steps, run.rng, run.stop_flag)[0]:
            yield side if run.incumbent is None else best_of_both(graph, run.incumbent, side)


def round_by_tree(graph: Graph, point: Floats) -> Side:
    """The cut that agrees with the rounded point on a maximum spanning tree of |x − 1/2|."""
    order = np.argsort(-np.abs(point - 0.5), kind="stable")
    return signed_forest(graph.n, graph.edges[order], point[order] > 0.5)[1]


def best_of_both(graph: Graph, first: Side, second: Side) -> Side:
    """A cut at least as heavy as either.

    The connected regions in which two cuts differ do not touch, so each can take the better side.
    """
    first = np.asarray(first, dtype=np.bool_)
    differs = first != second
    if 2 * differs.sum() > graph.n:
        differs = ~differs
    border = cut_edges(graph, differs)
    inner = graph.edges[~border]
    region, _ = signed_forest(graph.n, inner, np.zeros(len(inner), dtype=np.bool_))
    u, v = graph.edges[border].T
    change = np.where(first[u] != first[v], -1.0, 1.0) * graph.weights[border]
    gain = np.bincount(region[np.where(differs[u], u, v)], change, graph.n)
    return first ^ (gain[region] > 0)
