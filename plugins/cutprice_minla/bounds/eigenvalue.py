"""The eigenvalue bound λ₂ (n² − 1)/6 of Juvan and Mohar.

An iterative eigenvalue is too high, so a Cholesky factorisation has to confirm a lower one.
"""

from __future__ import annotations

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats
from cutprice_minla.spectrum import fiedler_vector, laplacian

MOST_NODES = 8000  # the dense matrix then takes 0.5 GB
BLOCK = 128
SHARES = (1 - 1e-6, 0.98, 0.8)  # of the estimate, tried in turn


def eigenvalue_bound(graph: Graph, stop: Flag, known: float = 0.0) -> float:
    """The bound, or 0 if it cannot exceed `known`."""
    n = graph.n
    if not 2 <= n <= MOST_NODES or not graph.weights.any():
        return 0.0
    matrix, vector = laplacian(graph), fiedler_vector(graph, stop)
    vector = vector - vector.mean()
    if vector @ vector < 0.01:
        return 0.0  # the graph is disconnected, and this is its constant eigenvector
    estimate = float(vector @ (matrix @ vector) / (vector @ vector))
    factor = float(graph.weights.max()) * (n * n - 1) / 6
    rounding = 4 * (n + 1) * float(np.finfo(float).eps * (matrix.trace() + 2 * estimate))
    for share in SHARES:
        if stop[0] or factor * (share * estimate - rounding) <= known:
            break
        shifted = matrix.toarray()
        shifted += 2 * estimate / n  # lifts the constant eigenvector
        shifted[np.diag_indices(n)] -= share * estimate
        if _positive_definite(shifted, stop):
            return factor * (share * estimate - rounding)
        del shifted
    return 0.0


def _positive_definite(matrix: Floats, stop: Flag) -> bool:
    """Factorise in place, by blocks of columns so that it can be stopped."""
    from scipy.linalg import solve_triangular

    for first in range(0, len(matrix), BLOCK):
        last = first + BLOCK
        panel = matrix[first:, first:last]
        panel -= matrix[first:, :first] @ matrix[first:last, :first].T
        try:
            corner = np.linalg.cholesky(panel[:BLOCK])
        except np.linalg.LinAlgError:
            return False
        if stop[0]:
            return False
        if last < len(matrix):
            panel[BLOCK:] = solve_triangular(corner, panel[BLOCK:].T, lower=True).T
    return True
