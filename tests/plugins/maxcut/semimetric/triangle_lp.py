"""The triangle LP, written out in full for HiGHS."""

import itertools

import numpy as np
from scipy import optimize, sparse

SIGNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


def triangle_lp(graph, root=None, solver="highs"):
    """The best weight over all triangles of the completed graph, or over those through `root`."""
    n, (i, j) = graph.n, np.triu_indices(graph.n, 1)
    if n < 3:
        return graph.weights.clip(min=0).sum()
    index, costs = np.zeros((n, n), int), np.zeros(len(i))
    index[i, j] = np.arange(len(i))
    costs[index[tuple(graph.edges.T)]] = graph.weights
    if root is None:
        triples = np.array(list(itertools.combinations(range(n), 3)))
    else:
        triples = np.sort(np.column_stack([i, j, np.full_like(i, root)])[(i != root) & (j != root)])
    columns = index[triples[:, [0, 0, 1]], triples[:, [1, 2, 2]]].repeat(4, axis=0)
    entries = (
        np.tile(SIGNS.ravel(), len(triples)),
        columns.ravel(),
        3 * np.arange(len(columns) + 1),
    )
    rows = sparse.csr_array(entries, (len(columns), len(i)))
    walls = costs < -1e10 * (costs.max() if costs.max() > 0 else np.inf)  # too much for HiGHS
    costs[walls], bounds = 0, np.column_stack([0 * costs, ~walls])
    unit = np.abs(costs).max() / 1e6 or 1.0
    sides = np.tile([2, 0, 0, 0], len(triples))
    return optimize.linprog(-costs / unit, rows, sides, bounds=bounds, method=solver).x @ costs
