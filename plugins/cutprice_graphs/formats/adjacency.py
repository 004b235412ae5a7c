"""A full adjacency matrix as a table, bare or labelled."""

from __future__ import annotations

import numpy as np

from cutprice import InputError
from cutprice.io import Source, read_square, typed_labels
from cutprice_graphs.formats.base import GraphReader, Listing
from cutprice_graphs.formats.edge_columns import names_ends
from cutprice_graphs.graph import Graph


class AdjacencyMatrix(GraphReader):
    """A square table of weights, with or without labels; 0 or an empty cell is no edge."""

    name = "adjacency-matrix"

    def detect(self, source: Source) -> float:
        head = source.head(words=False).without_titles()
        if len(head) < 3 or not 3 <= head.widths.max() >= len(head) - 1:
            return 0.0
        top = head[0].cells
        if names_ends(top) and not set(top) & set(head[1:].column(0)):
            return 0.0
        try:
            labels, matrix, _ = read_square(source, "a weight")
        except InputError:
            # Still the better reader to say what is wrong, if the rows are long and numeric.
            cells = [cell for row in head[1:4] for cell in row.cells[1:]]
            return (
                0.25 if len(top) > 4 and sum(map(head.is_number, cells)) > 0.8 * len(cells) else 0.0
            )
        matrix = np.nan_to_num(matrix)
        # Three rows of three numbers could as well be three weighted edges.
        plain = (matrix == matrix.T).all() and not matrix.diagonal().any()
        return 0.5 if plain or len(labels) > 3 or not top[0] else 0.0

    def read(self, source: Source) -> Graph:
        labels, matrix, lines = read_square(source, "a weight")
        source.note(f"read as an adjacency matrix of {len(labels)} nodes")
        matrix = np.nan_to_num(matrix)
        present = matrix != 0
        if np.triu(present, 1).any() and np.tril(present, -1).any():
            if (matrix == matrix.T).all():
                present = np.triu(present)
            elif self.weights != "pattern":
                present |= present.T  # so that a weight opposite a 0 counts as a disagreement
        ends = np.argwhere(present)
        listing = Listing(typed_labels(labels), ends, matrix[present], lines[ends[:, 0]])
        return self.build(source, listing)
