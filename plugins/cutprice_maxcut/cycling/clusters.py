"""Recombining cuts by moving whole clusters (the renormalisation of Houdayer and Martin, 1999).

A cluster is a connected set of nodes that each of the cuts splits in the same way. With clusters
as nodes, a much smaller graph holds all these cuts and every mixture of them.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.reductions.contraction import signed_forest


def cut_values(weights: csr_array, sides: Side) -> Floats:
    """The weight of the cut in each column of `sides`."""
    return np.einsum("ij,ij->j", sides, weights @ (~sides).astype(np.float64))


def cluster_graph(weights: csr_array, sides: Side) -> tuple[csr_array, Ints]:
    """The graph of the clusters of up to 63 cuts, and each node's cluster.

    A cut of it weighs what the first column of `sides` gains if the clusters of one side move.
    """
    n, first = len(sides), sides[:, 0]
    pattern = (sides ^ first[:, None]) @ (1 << np.arange(sides.shape[1]))
    tails, heads = np.repeat(np.arange(n), np.diff(weights.indptr)), weights.indices
    alike = (pattern[tails] == pattern[heads]) & (tails < heads)
    inner = np.column_stack([tails[alike], heads[alike]])
    cluster, _ = signed_forest(n, inner, np.zeros(len(inner), np.bool_))
    between = cluster[tails] != cluster[heads]
    tails, heads, size = tails[between], heads[between], cluster.max() + 1
    gains = np.where(first[tails] != first[heads], -1, 1) * weights.data[between]
    return csr_array((gains, (cluster[tails], cluster[heads])), (size, size)), cluster
