"""From whatever the user passed to a Graph."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutprice import InputError
from cutprice_graphs.graph import Graph


@dataclass(frozen=True)
class MatrixFile:
    """A matrix from a file. Whether its values are weights depends on the problem."""

    interpret: Callable[[bool], Graph]


def as_graph(data: Any, *, prefer_pattern: bool = False) -> Graph:
    """The graph that `data` describes. Raises InputError if it describes none.

    `data` is the result of a graph reader, a Graph, a networkx graph (with the attribute `weight`,
    default 1), or a NumPy or SciPy adjacency matrix that is symmetric or triangular. Loops are
    dropped, and the weights of a multigraph's parallel edges are added.

    With `prefer_pattern`, a Matrix Market or Harwell-Boeing file means its symmetrised pattern
    with unit weights, unless the user asked its reader for the values.
    """
    if isinstance(data, Graph):
        return data
    if isinstance(data, MatrixFile):
        return data.interpret(prefer_pattern)
    networkx = sys.modules.get("networkx")  # whoever passes its graphs has imported it
    if networkx is not None and isinstance(data, networkx.Graph):
        return _from_networkx(data)
    return _from_matrix(data)


def _from_networkx(graph: Any) -> Graph:
    index = {label: number for number, label in enumerate(graph.nodes)}
    arcs: dict[tuple[int, int], float] = {}
    for tail, head, weight in graph.edges(data="weight", default=1.0):
        arc = index[tail], index[head]
        try:
            arcs[arc] = arcs.get(arc, 0.0) + float(weight)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"the edge {tail!r}, {head!r} has the weight {weight!r}") from None
    labels = list(index)
    for i, j in [arc for arc in arcs if arc[0] > arc[1] and arc[::-1] in arcs]:
        back = arcs.pop((i, j))
        if np.isfinite(back) and back == arcs[j, i]:
            continue
        raise InputError(
            f"the arcs between {labels[j]!r} and {labels[i]!r} weigh {arcs[j, i]:g} and {back:g}; "
            "pass an undirected graph"
        )
    return Graph.from_edges(len(labels), list(arcs), list(arcs.values()), labels)


def _from_matrix(data: Any) -> Graph:
    from scipy import sparse

    try:
        given = data if sparse.issparse(data) else np.asarray(data)
        if np.iscomplexobj(given) or not given.ndim:
            raise TypeError
        given = given.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(
            f"expected a graph file, a networkx graph or a real matrix, not {type(data).__name__}"
        ) from None
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {given.shape}")
    matrix = sparse.csr_array(given)
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise InputError("the matrix holds NaN or infinity")
    upper, lower = sparse.triu(matrix, 1, "csr"), sparse.triu(matrix.T, 1, "csr")
    if upper.nnz and lower.nnz:
        excess = (abs(upper - lower) - 1e-12 * abs(upper)).tocoo()  # rounding is no asymmetry
        if (excess.data > 0).any():
            i, j = excess.row[excess.data.argmax()], excess.col[excess.data.argmax()]
            raise InputError(
                f"the matrix is neither symmetric nor triangular: [{i}, {j}] is {matrix[i, j]:g} "
                f"but [{j}, {i}] is {matrix[j, i]:g}"
            )
    entries = (upper if upper.nnz else lower).tocoo()
    ends = np.column_stack((entries.row, entries.col))
    return Graph.from_edges(matrix.shape[0], ends, entries.data)
