"""A full adjacency matrix as a table, bare or labelled."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from cutprice import InputError
from cutprice.io import Source, Table
from cutprice_graphs.formats.base import GraphReader, Listing
from cutprice_graphs.formats.labels import typed_labels
from cutprice_graphs.graph import Graph


class AdjacencyMatrix(GraphReader):
    """A square table of weights, with or without labels; 0 or an empty cell is no edge."""

    name = "adjacency-matrix"

    def detect(self, source: Source) -> float:
        head = source.head(words=False).without_titles()
        if len(head) < 3 or head.widths[:3].max() < 3:
            return 0.0
        try:
            table = source.table().without_titles()
            if len(table) > table.widths.max() + 1:
                return 0.0
            _, matrix, _ = _read_matrix(source, table)
        except InputError:
            return (
                0.25 if head.widths[0] > 4 and all(map(head.is_number, head[1].cells[1:])) else 0.0
            )
        # Three rows of three numbers could as well be three weighted edges.
        plain = (matrix == matrix.T).all() and not matrix.diagonal().any()
        return 0.5 if plain or len(matrix) > 3 or not head[0].cells[0] else 0.0

    def read(self, source: Source) -> Graph:
        labels, matrix, lines = _read_matrix(source, source.table().without_titles())
        source.note(f"read as an adjacency matrix of {len(labels)} nodes")
        present = matrix != 0
        if np.triu(present, 1).any() and np.tril(present, -1).any():
            if (matrix == matrix.T).all():
                present = np.triu(present)
            elif self.weights != "pattern":
                present |= present.T  # so that a weight opposite a 0 counts as a disagreement
        ends = np.argwhere(present)
        return self.build(source, Listing(labels, ends, matrix[present], lines[ends[:, 0]]))


def _read_matrix(
    source: Source, table: Table
) -> tuple[Sequence[Hashable], NDArray[np.float64], NDArray[np.int64]]:
    if not len(table):
        raise source.error("the file holds no matrix", source.last_line)
    top = table[0].cells
    row_names = table[1:].column(0)
    n = len(row_names)
    named = not all(map(table.is_number, filter(None, top)))
    labelled_rows = n > 0 and sorted(top[-n:]) == sorted(row_names) and (named or not top[0])
    if labelled_rows or named:
        names, body = top[-n:] if labelled_rows else top, table[1:]
    else:
        names, body = [str(node + 1) for node in range(len(table))], table
    if len(set(names)) != len(body) or len(names) != len(body):
        cause = f"{len(body)} rows need as many different column names, and the same names"
        raise source.error(cause, table.lines[0])
    width = len(body) + labelled_rows
    # Only labels can show that a short row ends in empty cells and was not cut off.
    checked = body[body.widths > width] if labelled_rows else body
    checked.require_width(width, f"{width} cells for a matrix of {len(body)} rows")
    place = {name: index for index, name in enumerate(names)}
    matrix = np.zeros((len(body), len(body)))
    lines = np.empty(len(body), dtype=np.int64)
    for index, (line, cells) in enumerate(body):
        row = place[cells[0]] if labelled_rows else index
        weights = body.parse([cell or "0" for cell in cells[labelled_rows:]], line, "a weight")
        matrix[row, : len(weights)], lines[row] = weights, line
    return typed_labels(names), matrix, lines
