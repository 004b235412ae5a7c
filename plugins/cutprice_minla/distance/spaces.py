"""The spaces of the distance models. In each, a feasible point is a mixture of orders."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cutprice
from cutprice_cutcone import CutCone
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Ints, Order, positions

Entry = TypeVar("Entry", bound=np.generic)

# A value this close to a whole number is whole, and an inequality broken by less holds.
TOLERANCE = 1e-4


class Distances(CutCone):
    """y[i, j] = |position(i) − position(j)| on `pairs`, which include the graph's edges.

    It is the sum of the n − 1 cuts between neighbouring positions. Without `pairs` it has all.
    With `shortest_paths`, separators let a path stand in for a pair that is absent.
    """

    def __init__(
        self, graph: Graph, pairs: Ints | None = None, *, shortest_paths: bool = True
    ) -> None:
        super().__init__(graph.n, pairs)
        self.graph = graph
        self.shortest_paths = shortest_paths
        self.complete = self.size == self.n * (self.n - 1) // 2
        tails, heads = self.pairs.T
        self.index: Ints = np.full((self.n, self.n), -1)
        self.index[tails, heads] = self.index[heads, tails] = np.arange(self.size)
        self.edges: Ints = self.index[graph.edges[:, 0], graph.edges[:, 1]]
        self.weights: Floats = np.bincount(self.edges, graph.weights, self.size).astype(float)

    def of(self, order: Order) -> Ints:
        """The point of an order."""
        ends = positions(order)[self.pairs]
        return np.abs(ends[:, 0] - ends[:, 1])

    def matrix(self, values: Floats, absent: float = 0.0) -> Floats:
        """One value per pair as a symmetric matrix with a zero diagonal."""
        matrix = np.append(values, absent)[self.index]
        np.fill_diagonal(matrix, 0.0)
        return matrix

    def centre(self) -> Floats:
        return np.full(self.size, (self.n + 1) / 3)


class BinaryDistances(cutprice.Space):
    """d[i, j, k] = 1 if i and j are k apart, for the pairs of `distances` and k = 1, ..., n − 1."""

    def __init__(self, distances: Distances) -> None:
        self.distances = distances
        self.n = distances.n
        self.lengths: Ints = np.arange(1, self.n)
        super().__init__(distances.size * (self.n - 1))

    def coordinate(self, pair: ArrayLike, length: ArrayLike) -> Ints:
        return np.asarray(pair) * (self.n - 1) + np.asarray(length) - 1

    def table(self, point: NDArray[Entry]) -> NDArray[Entry]:
        """A view with a row per pair, in which length k has the column k − 1."""
        return point.reshape(-1, self.n - 1)

    def cube(self, point: Floats) -> Floats:
        """The point as a symmetric matrix for each length: `cube[k, i, j]`, zero where absent."""
        cube = np.zeros((self.n, self.n, self.n))
        tails, heads = self.distances.pairs.T
        cube[1:, tails, heads] = cube[1:, heads, tails] = self.table(point).T
        return cube

    def degrees(self, point: Floats) -> Floats:
        """`degrees[i, k]`: how many nodes are k away from i."""
        return self.cube(point).sum(axis=2).T

    def around(self, node: int, length: ArrayLike) -> Ints:
        """The coordinates that say that some node has one of these lengths to `node`."""
        pairs = self.distances.index[node]
        return self.coordinate(pairs[pairs >= 0, None], np.atleast_1d(length)).ravel()

    def of(self, order: Order) -> Floats:
        """The point of an order."""
        point = np.zeros(self.size)
        point[self.coordinate(np.arange(self.distances.size), self.distances.of(order))] = 1.0
        return point

    def centre(self) -> Floats:
        shares = 2 * (self.n - self.lengths) / (self.n * (self.n - 1))
        return np.tile(shares, self.distances.size)


class Placements(cutprice.Space):
    """The `distances` y of all pairs, followed by x[i, p] = 1 if node i has position p."""

    def __init__(self, distances: Distances) -> None:
        self.distances = distances
        self.n = distances.n
        self.x: Ints = distances.size + np.arange(self.n**2).reshape(self.n, self.n)
        super().__init__(distances.size + self.n**2)

    def split(self, point: Floats) -> tuple[Floats, Floats]:
        """The point as two matrices, x and y."""
        return point[self.x], self.distances.matrix(point[: self.distances.size])

    def of(self, order: Order) -> Floats:
        """The point of an order."""
        return np.append(self.distances.of(order), np.eye(self.n)[positions(order)])

    def centre(self) -> Floats:
        return np.append(self.distances.centre(), np.full(self.n**2, 1 / self.n))


def even_rows(
    indices: Ints, values: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
) -> cutprice.Inequalities:
    """One inequality per row of `indices`. Terms with the value 0 are left out."""
    coefficients = np.broadcast_to(np.asarray(values, dtype=np.float64), indices.shape)
    used = coefficients != 0
    indptr = np.append(0, used.sum(axis=1).cumsum())
    return cutprice.Inequalities(indptr, indices[used], coefficients[used], lower, upper)
