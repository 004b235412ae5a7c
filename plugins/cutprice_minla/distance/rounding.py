"""Orders read from an LP's point (thesis, 4.4), each then annealed and improved."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Order
from cutprice_minla.distance.spaces import BinaryDistances, Distances
from cutprice_minla.heuristics import anneal, improve

# A variable d above this value is taken as a hint.
_LIKELY = 0.2


class Rounding(cutprice.Heuristic):
    problem = "minla"
    frequency = 5
    rounds = 5
    sweeps = cutprice.Option(50, "Sweeps of annealing from each order; 0: none.", minimum=0)

    def read(self, space: Any, point: Floats) -> Iterator[Order]:
        raise NotImplementedError

    def find(self, space: Any, node: cutprice.Node) -> Iterator[Order]:
        graph: Graph = self.run.instance
        stop = self.run.stop_flag
        for order in self.read(space, node.point):
            yield order
            if self.sweeps:
                cooled = anneal(graph, order, self.run.rng, stop, self.sweeps, heat=1.0)
                yield improve(graph, cooled, stop, chains=False)


class BorderDistance(Rounding):
    """Puts each node as far from a border as its longest likely distance."""

    name = "border-distance"
    space = BinaryDistances

    def read(self, space: BinaryDistances, point: Floats) -> Iterator[Order]:
        likely = space.cube(point).max(axis=2) > _LIKELY
        longest = (likely * np.arange(space.n)[:, None]).max(axis=0)
        order = np.full(space.n, -1)
        for node in self.run.rng.permutation(space.n):
            wanted = [longest[node], space.n - 1 - longest[node], order.argmin()]
            order[next(place for place in wanted if order[place] < 0)] = node
        yield order


class LongestDistances(Rounding):
    """Puts a farthest pair at the borders, and the others at their likely distances from one."""

    name = "longest-distances"
    space = BinaryDistances

    def read(self, space: BinaryDistances, point: Floats) -> Iterator[Order]:
        cube, n = space.cube(point), space.n
        likely = cube > _LIKELY
        if likely.any():
            longest = cube[np.flatnonzero(likely.any(axis=(1, 2)))[-1]]
            left, right = divmod(int(longest.argmax()), n)
        else:
            left, right = self.run.rng.permutation(n)[:2]
        order, free = np.full(n, -1), np.ones(n, dtype=bool)
        order[[0, -1]], free[[left, right]] = (left, right), False
        for place in range(n - 2, 0, -1):
            hints = cube[place, left] * free
            if hints.max() > _LIKELY:
                order[place] = hints.argmax()
                free[order[place]] = False
        order[order < 0] = np.flatnonzero(free)
        yield order


class EdgeLengths(Rounding):
    """Fills the order from both borders, first with the nodes whose edges are longest."""

    name = "edge-lengths"
    space = Distances

    def read(self, space: Distances, point: Floats) -> Iterator[Order]:
        ends = space.graph.edges.ravel()
        totals = np.bincount(ends, point[space.edges].repeat(2), space.n)
        for score in (totals, totals / np.bincount(ends, minlength=space.n).clip(1)):
            ranked = np.argsort(-score, kind="stable")
            yield np.concatenate([ranked[::2], ranked[1::2][::-1]])
