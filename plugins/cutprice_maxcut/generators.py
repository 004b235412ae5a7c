"""Families of random graphs, written as rudy files."""

from __future__ import annotations

import itertools
import math

import numpy as np

import cutprice
from cutprice_graphs import Graph, format_rudy
from cutprice_maxcut.arrays import Ints

MOST_EDGES = 10**7
MOST_SIMPLEX_NODES = 200_000
GAUSSIAN_SCALE = 1e5  # as in the published spin glasses


class GraphFamily(cutprice.Generator):
    """A shape of graph, with any kind of weights."""

    problem = "maxcut"
    weights = cutprice.Option(
        "pm1",
        "±1, a normal variate times 100000 rounded, a whole number from -100 to 100, or 1.",
        choices=("pm1", "gaussian", "uniform", "unit"),
    )

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        """The number of nodes, and the edges."""
        raise NotImplementedError

    def generate(self, rng: np.random.Generator) -> str:
        graph = Graph.from_edges(*self.shape(rng))
        if self.weights == "pm1":
            weights = rng.choice([-1.0, 1.0], graph.m)
        elif self.weights == "gaussian":
            weights = np.rint(rng.normal(0, GAUSSIAN_SCALE, graph.m))
        elif self.weights == "uniform":
            weights = rng.integers(-100, 101, graph.m).astype(np.float64)
        else:
            weights = graph.weights
        return format_rudy(Graph.from_edges(graph.n, graph.edges, weights))


class Complete(GraphFamily):
    """A complete graph."""

    name = "complete"
    n = cutprice.Option(30, "The number of nodes.", minimum=1)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        _refuse_beyond_limit(self.n * (self.n - 1) // 2)
        return self.n, np.column_stack(np.triu_indices(self.n, 1))


class Random(GraphFamily):
    """A graph drawn uniformly from those of a given density."""

    name = "random"
    n = cutprice.Option(60, "The number of nodes.", minimum=1, maximum=MOST_EDGES)
    density = cutprice.Option(0.1, "The share of all pairs that are edges.", minimum=0, maximum=1)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        pairs = self.n * (self.n - 1) // 2
        _refuse_beyond_limit(round(self.density * pairs))
        chosen = rng.choice(pairs, round(self.density * pairs), replace=False)
        pairs_below = np.arange(self.n).cumsum() - np.arange(self.n)
        high = np.searchsorted(pairs_below, chosen, side="right") - 1
        return self.n, np.column_stack([chosen - pairs_below[high], high])


class Planar(GraphFamily):
    """A planar graph: a share of the Delaunay triangulation of random points."""

    name = "planar"
    n = cutprice.Option(100, "The number of nodes.", minimum=3)
    density = cutprice.Option(1.0, "The share of its edges that stay.", minimum=0, maximum=1)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        from scipy.spatial import Delaunay

        _refuse_beyond_limit(3 * self.n - 6)
        # Three far corners make the outer face a triangle too, which gives all 3n − 6 edges.
        points = np.vstack([np.array([[-2, -2], [5, -2], [0.5, 5]]), rng.random((self.n - 3, 2))])
        sides = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]]
        edges = Graph.from_edges(self.n, sides).edges
        return self.n, rng.permutation(edges)[: round(self.density * len(edges))]


class Torus2D(GraphFamily):
    """A square grid that wraps around: a two-dimensional spin glass."""

    name = "torus2d"
    size = cutprice.Option(10, "The number of nodes along each axis.", minimum=3)
    dimensions = 2

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        n = self.size**self.dimensions
        _refuse_beyond_limit(self.dimensions * n)
        grid = np.arange(n).reshape((self.size,) * self.dimensions)
        steps = [np.stack([grid, np.roll(grid, 1, axis)], axis=-1) for axis in range(grid.ndim)]
        return n, np.reshape(steps, (-1, 2))


class Torus3D(Torus2D):
    """A cubic grid that wraps around: a three-dimensional spin glass."""

    name = "torus3d"
    size = 5
    dimensions = 3


class Simplex(GraphFamily):
    """The ways to split a total into whole parts, adjacent where one unit changes its part."""

    name = "simplex"
    total = cutprice.Option(5, "The sum of the parts.", minimum=1, maximum=1000)
    parts = cutprice.Option(
        3, "The number of parts; 3 gives a triangular grid.", minimum=2, maximum=8
    )

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        n, parts = math.comb(self.total + self.parts - 1, self.total), range(self.parts)
        if n > MOST_SIMPLEX_NODES:
            raise cutprice.UsageError(
                f"the graph would have {n} nodes; the limit is {MOST_SIMPLEX_NODES}"
            )
        # The splits that add one unit to the same split of total − 1 form a clique.
        nodes: dict[tuple[int, ...], int] = {}
        edges: list[tuple[int, int]] = []
        for units in itertools.combinations_with_replacement(parts, self.total - 1):
            sizes = [units.count(part) for part in parts]
            splits = (tuple(size + (i == k) for i, size in enumerate(sizes)) for k in parts)
            edges += itertools.combinations([nodes.setdefault(s, len(nodes)) for s in splits], 2)
        return n, np.array(edges)


def generators() -> list[cutprice.Generator]:
    return [Complete(), Random(), Planar(), Torus2D(), Torus3D(), Simplex()]


def _refuse_beyond_limit(edges: int) -> None:
    if edges > MOST_EDGES:
        raise cutprice.UsageError(f"the graph would have {edges} edges; the limit is {MOST_EDGES}")
