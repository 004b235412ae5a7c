"""A full adjacency matrix as a table, bare or labelled."""

from __future__ import annotations

import numpy as np

from cutprice import InputError
from cutprice.io import Source, read_square, typed_labels
from cutprice.io.tabular import NO_COST, Pairs, find_pair_header, locate_square, rounding_apart
from cutprice_graphs.formats.base import GraphReader
from cutprice_graphs.graph import Graph

_NO_EDGE = [mark for mark, value in NO_COST.items() if np.isnan(value) and mark not in ("nan", "x")]
_MOST_EXTRAS = 10  # titles and totals


class AdjacencyMatrix(GraphReader):
    """A square table of weights, with or without labels; 0 or an empty cell is no edge."""

    name = "adjacency-matrix"

    def detect(self, source: Source) -> float:
        head = source.head(words=False).without_titles()
        if len(head) < 3 or not 3 <= head.widths.max() >= len(head) - _MOST_EXTRAS:
            return 0.0
        top = head[0].cells
        if (head.widths[:2] == 1).all() and head.widths.max() > len(head) + _MOST_EXTRAS:
            return 0.0
        if head.widths.max() < 6 and find_pair_header(head) is not None:
            return 0.0
        try:
            parts, labels, _ = locate_square(source)
        except InputError:
            # Still the better reader to say what is wrong, if the rows are long and numeric.
            cells = [cell for row in head[1:4] for cell in row.cells[1:]]
            numeric = sum(map(head.is_number, cells)) > 0.8 * len(cells)
            return 0.25 if len(top) > 4 and head.widths.max() >= len(head) - 1 and numeric else 0.0
        if len(labels) < 2 or any(
            len(row.cells) > 2 and head.is_number(row.cells[2]) for row in parts.titles
        ):
            return 0.0
        if len(labels) > 3:
            return 0.5
        if len(labels) < 3 and not (
            parts.header and set(labels) <= set(parts.names()) and parts.labelled
        ):
            return 0.0
        try:
            matrix = np.nan_to_num(read_square(source, "a weight", absent=_NO_EDGE).values)
        except InputError:
            return 0.0
        # Three rows of three numbers could as well be three weighted edges.
        plain = not rounding_apart(matrix, matrix.T).any() and np.abs(
            matrix.diagonal()
        ).max() <= 1e-6 * min(np.abs(matrix).max(), 1)
        if plain or not top[0] or (parts.labelled and len(labels) == 3):
            return 0.5
        is_triangle = not (np.triu(matrix).any() and np.tril(matrix).any())
        return 0.15 if is_triangle or (matrix == matrix.T).all() else 0.0

    def read(self, source: Source) -> Graph:
        labels, matrix, lines = read_square(source, "a weight", absent=_NO_EDGE)
        source.note(f"read as an adjacency matrix of {len(labels)} nodes")
        matrix = np.nan_to_num(matrix)
        present = matrix != 0
        if np.triu(present, 1).any() and np.tril(present, -1).any():
            if not rounding_apart(matrix, matrix.T).any():
                present = np.triu(present)
            elif self.weights != "pattern":
                present |= present.T  # so that a weight opposite a 0 counts as a disagreement
        ends = np.argwhere(present)
        return self.build(
            source, Pairs(typed_labels(labels), ends, matrix[present], lines[ends[:, 0]])
        )
