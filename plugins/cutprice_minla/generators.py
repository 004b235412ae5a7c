"""Families of graphs, written as rudy files."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph, format_rudy
from cutprice_minla.arrangement import Ints
from cutprice_minla.meshes import mesh_edges

MOST_EDGES = 10**7


class GraphFamily(cutprice.Generator):
    """A shape of graph, with whole weights and its nodes numbered at random."""

    problem = "minla"
    max_weight = cutprice.Option(1, "Weights are drawn from 1 to this.", minimum=1, maximum=10**15)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        """The number of nodes, and the edges."""
        raise NotImplementedError

    def generate(self, rng: np.random.Generator) -> str:
        n, edges = self.shape(rng)
        weights = rng.integers(1, self.max_weight, len(edges), endpoint=True)
        return format_rudy(Graph.from_edges(n, rng.permutation(n)[edges], weights))


class Random(GraphFamily):
    """A graph drawn uniformly from those of a given density."""

    name = "random"
    n = cutprice.Option(20, "The number of nodes.", minimum=1, maximum=MOST_EDGES)
    density = cutprice.Option(0.3, "The share of all pairs that are edges.", minimum=0, maximum=1)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        pairs = self.n * (self.n - 1) // 2
        chosen = rng.choice(pairs, _allowed(round(self.density * pairs)), replace=False)
        pairs_before = np.arange(self.n) * (np.arange(self.n) - 1) // 2
        high = np.searchsorted(pairs_before, chosen, side="right") - 1
        return self.n, np.column_stack([chosen - pairs_before[high], high])


class Geometric(GraphFamily):
    """Random points in the unit square, joined where they are near."""

    name = "geometric"
    n = cutprice.Option(40, "The number of nodes.", minimum=1, maximum=MOST_EDGES)
    degree = cutprice.Option(6.0, "The mean degree away from the border.", minimum=0)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        from scipy.spatial import KDTree

        _allowed(round(self.n * min(self.degree, self.n) / 2))
        radius = np.sqrt(self.degree / (np.pi * self.n))
        return self.n, KDTree(rng.random((self.n, 2))).query_pairs(radius, output_type="ndarray")


class Mesh(GraphFamily):
    """A rectangular grid."""

    name = "mesh"
    rows = cutprice.Option(3, "The number of rows.", minimum=1)
    columns = cutprice.Option(3, "The number of columns.", minimum=1)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        n = self.rows * self.columns
        _allowed(2 * n - self.rows - self.columns)
        return n, mesh_edges(np.arange(n).reshape(self.rows, self.columns))


class Tree(GraphFamily):
    """A tree in which each node hangs from a random earlier one."""

    name = "tree"
    n = cutprice.Option(40, "The number of nodes.", minimum=1, maximum=MOST_EDGES)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        children = np.arange(1, self.n)
        return self.n, np.column_stack([rng.integers(0, children), children])


class Hypercube(GraphFamily):
    """The corners and edges of a cube."""

    name = "hypercube"
    dimension = cutprice.Option(4, "It has 2 to this power nodes.", minimum=0, maximum=19)

    def shape(self, rng: np.random.Generator) -> tuple[int, Ints]:
        corners = np.arange(1 << self.dimension)
        low, axis = np.nonzero(corners[:, None] >> np.arange(self.dimension) & 1 == 0)
        return len(corners), np.column_stack([low, low + (1 << axis)])


def generators() -> list[cutprice.Generator]:
    return [Random(), Geometric(), Mesh(), Tree(), Hypercube()]


def _allowed(edges: int) -> int:
    if edges > MOST_EDGES:
        raise cutprice.UsageError(f"the graph would have {edges} edges; the limit is {MOST_EDGES}")
    return edges
