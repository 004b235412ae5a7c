"""Orders of a graph's nodes and their cost, Σ w(i, j) |position(i) − position(j)|."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutprice_graphs import Graph

Order = NDArray[np.int64]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flag = NDArray[np.uint8]


def positions(order: Order) -> Ints:
    """The place of each node, counted from 0."""
    place = np.empty(len(order), dtype=np.int64)
    place[order] = np.arange(len(order))
    return place


def cost(graph: Graph, order: Order) -> float:
    ends = positions(order)[graph.edges]
    return float(np.abs(ends[:, 0] - ends[:, 1]) @ graph.weights)


def weight_matrix(graph: Graph) -> Floats:
    matrix = np.zeros((graph.n, graph.n))
    matrix[graph.edges[:, 0], graph.edges[:, 1]] = graph.weights
    return matrix + matrix.T


def sparse_weights(graph: Graph) -> Any:
    """The symmetric weight matrix in SciPy's CSR form."""
    from scipy.sparse import csr_array

    indptr, neighbours, edge_ids = graph.adjacency
    return csr_array((graph.weights[edge_ids], neighbours, indptr), shape=(graph.n, graph.n))
