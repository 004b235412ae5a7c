"""From whatever the user passed to a Graph."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutprice import InputError
from cutprice.io import Reading
from cutprice.io.tabular import (
    Columns,
    is_long_frame,
    networkx_arcs,
    one_triangle,
    rounding_apart,
    square_sparse,
)
from cutprice_graphs.formats.edge_list import EdgeList
from cutprice_graphs.graph import Graph


@dataclass(frozen=True)
class MatrixFile:
    """A matrix from a file. Whether its values are weights depends on the problem."""

    interpret: Callable[[bool], Graph]


def as_graph(data: Any, *, prefer_pattern: bool = False, lengths: bool = False) -> Graph:
    """The graph that `data` describes. Raises InputError if it describes none.

    `data` is the result of a graph reader, a Graph, a networkx graph (with the attribute `weight`,
    default 1), a data frame of edges, or an adjacency matrix that is symmetric or triangular: an
    array, a sparse one or a data frame. Loops are dropped. The weights of a multigraph's parallel
    edges are added; if they are `lengths`, the shortest counts.

    With `prefer_pattern`, a Matrix Market or Harwell-Boeing file means its symmetrised pattern
    with unit weights, unless the user asked its reader for the values.
    """
    if isinstance(data, Graph):
        return data
    if isinstance(data, MatrixFile):
        return data.interpret(prefer_pattern)
    networkx = sys.modules.get("networkx")  # whoever passes its graphs has imported it
    if networkx is not None and isinstance(data, networkx.Graph):
        return _from_networkx(data, lengths)
    if is_long_frame(data):
        reading, reader = Reading.current(), EdgeList()
        return reader.build(
            reading, reader.read_pairs(Columns.of_frame(data, reading), "the weight")
        )
    return _from_matrix(data)


def _from_networkx(graph: Any, lengths: bool) -> Graph:
    reading, labels, n = Reading.current(), list(graph), len(graph)
    ends, weights = networkx_arcs(reading, graph, np.minimum if lengths else np.add)
    if graph.is_directed():  # an arc and its reverse are one edge
        forward = ends[:, 0] < ends[:, 1]
        keys = (ends[forward] @ [n, 1], ends[~forward] @ [1, n])
        _, there, back = np.intersect1d(*keys, return_indices=True)
        there, back = np.flatnonzero(forward)[there], np.flatnonzero(~forward)[back]
        unequal = rounding_apart(weights[there], weights[back]) | np.isinf(weights[back])
        for k in np.flatnonzero(unequal)[:1]:
            i, j = ends[there[k]]
            raise InputError(
                f"the arcs between {labels[i]!r} and {labels[j]!r} weigh {weights[there[k]]:.15g}"
                f" and {weights[back[k]]:.15g}; pass an undirected graph"
            )
        ends, weights = np.delete(ends, back, axis=0), np.delete(weights, back)
    return Graph.from_edges(n, ends, weights, labels)


def _from_matrix(data: Any) -> Graph:
    try:
        labels, matrix = square_sparse(data)
    except TypeError:
        raise InputError(
            f"expected a graph file, a networkx graph or a real matrix, not {type(data).__name__}"
        ) from None
    entries = one_triangle(matrix, labels)
    return Graph.from_edges(matrix.shape[0], np.column_stack(entries.coords), entries.data, labels)
