"""What the complete and the sparse binary distance model share: columns, rows and the link to y."""

from __future__ import annotations

from typing import Any

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints, Order
from cutprice_minla.distance.spaces import BinaryDistances, Distances


def objective_unit(space: Distances) -> float:
    """A unit in which the LP sees the lightest edge cost 1, unless the heaviest grows too large."""
    positive = space.weights[space.weights > 0]
    return float(max(positive.min(), positive.max() / 1e6))


def column_costs(space: BinaryDistances) -> Floats:
    """The cost of each d[i, j, k], a row per pair, in the objective's unit."""
    return np.outer(space.distances.weights / objective_unit(space.distances), space.lengths)


def start_columns(space: BinaryDistances, order: Order, band: int) -> list[cutprice.Column]:
    """The lengths that are at most `band` from those of the order."""
    near = np.abs(space.lengths - space.distances.of(order)[:, None]) <= band
    costs = column_costs(space).ravel()
    return [cutprice.Column(costs[index], index) for index in np.flatnonzero(near)]


def per_pair(count: int, coefficients: Any) -> Any:
    """A row for each of `count` pairs, with these coefficients on its lengths."""
    from scipy import sparse

    return sparse.kron(sparse.eye_array(count), np.atleast_2d(coefficients), format="csr")


def per_length(count: int, selection: Floats) -> Any:
    """A row for each row of `selection`, which weighs the lengths, summed over `count` pairs."""
    from scipy import sparse

    return sparse.kron(np.ones((1, count)), sparse.csr_array(selection), format="csr")


def per_node(n: int, pairs: Ints, selection: Floats) -> Any:
    """A row for each node and row of `selection`, summed over the pairs at that node."""
    from scipy import sparse

    ends = (pairs.ravel(), np.arange(len(pairs)).repeat(2))
    incidence = sparse.csr_array((np.ones(pairs.size), ends), shape=(n, len(pairs)))
    return sparse.kron(incidence, sparse.csr_array(selection), format="csr")


def special_degrees(n: int) -> Floats:
    """The lengths k and n − k for each k ≤ n/2: a node has two others there, by (2.4)."""
    single = np.eye(n - 1)
    return (single + single[::-1])[: n // 2]


def big_degrees(n: int) -> Floats:
    """Each length above n/2: a node has at most one other there, by (2.5)."""
    return np.eye(n - 1)[n // 2 :]
