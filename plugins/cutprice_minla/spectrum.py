"""The Laplacian's second eigenvector, for the spectral order and the eigenvalue bound."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, positions, sparse_weights

DENSE_NODES = 400
WORK = 10**7  # iterations times the size of the graph, in all
WORK_BETWEEN_POLLS = 10**6
MOST_ITERATIONS = 400


def laplacian(graph: Graph) -> Any:
    """In SciPy's CSR form, for weights scaled to a maximum of 1."""
    from scipy.sparse import diags_array

    weights = sparse_weights(graph)
    weights.data /= graph.weights.max(initial=0.0) or 1.0
    return (diags_array(weights.sum(axis=1)) - weights).tocsr()


def fiedler_vector(graph: Graph, stop: Flag) -> Floats:
    """Exact on small graphs, and on large ones as far as a fixed amount of work gets."""
    from scipy.sparse import csgraph, diags_array
    from scipy.sparse.linalg import lobpcg

    matrix, size = laplacian(graph), graph.n + graph.m
    if graph.n <= DENSE_NODES:
        return np.linalg.eigh(matrix.toarray())[1][:, 1]
    start = positions(csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True))
    vector = np.cos(np.pi * (start[:, None] + 0.5) / graph.n)
    scaling = diags_array(1 / np.maximum(matrix.diagonal(), 1e-12))
    iterations = min(WORK // size, MOST_ITERATIONS)
    stride = min(WORK_BETWEEN_POLLS // size, iterations)
    for _ in range(iterations // stride if stride else 0):
        if stop[0]:
            break
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that it has not converged
            constant = np.ones((graph.n, 1))
            _, vector = lobpcg(matrix, vector, M=scaling, Y=constant, maxiter=stride, largest=False)
    return vector[:, 0]
