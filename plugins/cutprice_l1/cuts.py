"""Sets of cuts as rows of booleans, and their products with weights on cuts or on pairs.

With signs s = ±1 the cut semimetric is (1 − ssᵀ)/2, so both products are matrix multiplications
and the matrix of all columns is never stored.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Reals = NDArray[np.floating]
Ints = NDArray[np.int64]
Sides = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class CutSum:
    """The semimetric Σ weights[t] · δ(sides[t]), with weights that are not negative."""

    sides: Sides
    weights: Floats

    @classmethod
    def empty(cls, n: int) -> CutSum:
        return cls(np.zeros((0, n), bool), np.zeros(0))

    def __len__(self) -> int:
        return len(self.weights)

    def __add__(self, other: CutSum) -> CutSum:
        sides = canonical(np.concatenate([self.sides, other.sides]))
        _, first, group = np.unique(keys(sides), return_index=True, return_inverse=True)
        weights = np.bincount(group, np.concatenate([self.weights, other.weights]))
        return CutSum(sides[first], weights.astype(float)).above(0.0)

    def scaled(self, factor: float) -> CutSum:
        return CutSum(self.sides, self.weights * factor)

    def above(self, weight: float) -> CutSum:
        """Without the cuts of at most this weight."""
        kept = self.weights > weight
        return CutSum(self.sides[kept], self.weights[kept])

    def difference(self, other: CutSum) -> float:
        """The total weight by which the two differ."""
        more, less = self + other.scaled(-1), other + self.scaled(-1)
        return float(more.weights.sum() + less.weights.sum())

    def distances(self) -> Floats:
        """The matrix of distances. It is summed without cancellation, so zeros are exact."""
        one_way = (self.sides.T * self.weights) @ (~self.sides).astype(float)
        return one_way + one_way.T


def residual(cuts: CutSum, distances: Floats) -> float:
    return float(np.abs(cuts.distances() - distances).max())


def signs_of(sides: Sides) -> Floats:
    return 1.0 - 2.0 * sides


def combine(signs: Reals, weights: Reals) -> Floats:
    """The matrix Σ weights[t] · δ(t), for weights of any sign."""
    matrix = (weights.sum() - (signs.T * weights) @ signs) / 2
    np.fill_diagonal(matrix, 0.0)
    return matrix


def quadratic_forms(vectors: Reals, matrix: Reals) -> Floats:
    """vᵀ matrix v for each row v."""
    return np.einsum("ti,ti->t", vectors @ matrix, vectors)


def cut_values(signs: Reals, matrix: Reals) -> Floats:
    """For each cut, the sum of a symmetric matrix over the pairs that it separates."""
    return (matrix.sum() - quadratic_forms(signs, matrix)) / 4


def smaller_sizes(sides: Sides) -> Ints:
    sizes = sides.sum(axis=1)
    return np.minimum(sizes, sides.shape[1] - sizes)


def smaller_sides(sides: Sides) -> Sides:
    return sides ^ (2 * sides.sum(axis=1, keepdims=True) > sides.shape[1])


def canonical(sides: Sides) -> Sides:
    """Each cut as the side without the first point."""
    return sides ^ sides[:, :1]


def keys(sides: Sides) -> NDArray[np.void]:
    """One sortable value per cut, the same for both of its sides."""
    packed = np.ascontiguousarray(np.packbits(canonical(sides), axis=1))
    return packed.view(f"V{packed.shape[1]}").ravel()


def novel(sides: Sides, known: Sides | None = None) -> Ints:
    """The rows, in order, that are the first to hold a proper cut that is not `known`."""
    trivial = np.zeros((1, sides.shape[1]), bool)
    excluded = trivial if known is None else np.concatenate([trivial, known])
    _, first = np.unique(keys(np.concatenate([excluded, sides])), return_index=True)
    return np.sort(first[first >= len(excluded)]) - len(excluded)


def distinct(*groups: Sides) -> Sides:
    """The proper cuts of all groups, once each and in order."""
    sides = np.concatenate(groups)
    return canonical(sides[novel(sides)])


def singletons(n: int) -> Sides:
    return np.eye(n, dtype=bool)


def doubletons(n: int) -> Sides:
    """The cuts of two points, in the order of np.triu_indices."""
    first, second = np.triu_indices(n, 1)
    return singletons(n)[first] | singletons(n)[second]


def halves(n: int, count: int, rng: np.random.Generator) -> Sides:
    """Random cuts with ⌊n/2⌋ points on one side."""
    return rng.permuted(np.tile(np.arange(n) < n // 2, (count, 1)), axis=1)
