"""The rows and columns that the complete and the sparse binary distance model are made of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutprice_minla.arrangement import Floats, Ints, Order
from cutprice_minla.distance.spaces import BinaryDistances


@dataclass(frozen=True, eq=False)
class Rows:
    """lower ≤ matrix ≤ upper, on the d and then on any auxiliary variables between 0 and 1."""

    matrix: Any
    lower: Floats
    upper: Floats

    @classmethod
    def stacked(cls, *groups: tuple[Any, ArrayLike, ArrayLike]) -> Rows:
        """Join groups of (matrix, lower, upper)."""
        from scipy import sparse

        matrices = [group[0] for group in groups]
        lower, upper = (
            np.concatenate([np.full(group[0].shape[0], group[side], float) for group in groups])
            for side in (1, 2)
        )
        return cls(sparse.vstack(matrices, format="csr"), lower, upper)


def column_costs(space: BinaryDistances) -> Floats:
    """The cost of each d[i, j, k], a row per pair."""
    return np.outer(space.distances.weights, space.lengths)


def band_around(space: BinaryDistances, order: Order, band: int) -> NDArray[np.bool_]:
    """The lengths that are at most `band` from those of the order, a row per pair."""
    return np.abs(space.lengths - space.distances.of(order)[:, None]) <= band


def per_pair(count: int, coefficients: ArrayLike) -> Any:
    """A row for each of `count` pairs, with these coefficients on its lengths."""
    from scipy import sparse

    values = np.tile(np.asarray(coefficients, dtype=float), count)
    indptr = np.arange(count + 1, dtype=np.int32) * np.size(coefficients)
    arrays = (values, np.arange(len(values), dtype=np.int32), indptr)
    return sparse.csr_array(arrays, shape=(count, len(values)))


def formulation_rows(n: int, pairs: Ints, lengths: Ints) -> tuple[Any, Any, Any]:
    """The left sides of (2.3), (2.4) and (2.5), over these lengths of these pairs.

    They count the pairs at each distance k; a node's others at k and n − k, for k ≤ n/2; and a
    node's others at each k > n/2.
    """
    from scipy import sparse

    single = np.eye(n - 1)[:, lengths - 1]
    ends = (pairs.ravel(), np.arange(len(pairs)).repeat(2))
    incidence = sparse.csr_array((np.ones(pairs.size), ends), shape=(n, len(pairs)))
    return (
        sparse.kron(np.ones((1, len(pairs))), sparse.csr_array(single), format="csr"),
        sparse.kron(incidence, sparse.csr_array((single + single[::-1])[: n // 2]), format="csr"),
        sparse.kron(incidence, sparse.csr_array(single[n // 2 :]), format="csr"),
    )
