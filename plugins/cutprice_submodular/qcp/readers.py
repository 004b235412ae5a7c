"""The file formats of qcp. Both give a matrix with the profits on its diagonal."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice.io import Source, Table, read_square, typed_labels
from cutprice.io.tabular import rounding_apart
from cutprice_graphs import Graph
from cutprice_submodular.qcp.data_correcting.intervals import Floats, Ints
from cutprice_submodular.qcp.problem import NEGATIVE_COST, Qcp, from_matrix

MOST_VARIABLES = 10**7


class QcpSparse(cutprice.Reader):
    """`n m`, then m lines `i j value`: a profit where i = j, and else the cost of the pair."""

    name = "qcp-sparse"
    reads = "qcp"
    by_shape = True

    def detect(self, source: Source) -> float:
        head, cells = (source.head(words=words).from_first_numbers() for words in (True, False))
        if not len(head) or head.widths[0] != 2 or not all(map(head.is_number, head[0].cells)):
            return 0.0
        square = len(head) == 2 and head.widths[1] == 2
        cornered = len(head) == 3 and len(cells) == 3 and cells[0].cells[:1] == [""]
        return 0.0 if square or cornered else 0.8

    def read(self, source: Source) -> Qcp:
        table = source.table(words=True).from_first_numbers()
        if not len(table):
            raise source.error("expected the numbers of variables and entries", source.last_line)
        header, body = table[:1], table[1:]
        header.require_width(2, "the numbers of variables and entries")
        n = int(header.integers(0, "the number of variables", 1, MOST_VARIABLES)[0])
        m = int(header.integers(1, "the number of entries", 0)[0])
        if len(body) and not any(map(body.is_number, body[0].cells)):
            source.note(f"line {body.lines[0]} was taken as the names of the columns")
            body = body[1:]
        body.require_width(3, "two variables and a value")
        ends = np.column_stack([body.integers(column, "a variable", 0, n) for column in (0, 1)])
        first = 0 if (ends == 0).any() else 1
        if not first:
            source.note("the variables are numbered from 0")
            for row in np.flatnonzero((ends == n).any(axis=1))[:1]:
                cause = f"there are {n} variables, but both 0 and {n} occur"
                raise source.error(cause, body.lines[row])
        ends, values = ends - first, body.numbers(2, "a value")
        rows = _distinct_rows(source, body, ends, values, n)
        if m not in (len(body), len(rows)):
            line = body.lines[m] if len(body) > m else source.last_line
            cause = f"line {header.lines[0]} announces {m} entries, but there are {len(body)}"
            raise source.error(cause, line)

        diagonal = ends[:, 0] == ends[:, 1]
        for row in np.flatnonzero(~diagonal & (values < 0))[:1]:
            raise source.error(NEGATIVE_COST, body.lines[row])
        if not diagonal.any():
            source.note("no line has i = j, so all profits are 0")
        profits = np.zeros(n)
        profits[ends[diagonal, 0]] = values[diagonal]
        return Qcp(profits, Graph.from_edges(n, ends[rows], values[rows], range(first, first + n)))


def _distinct_rows(source: Source, body: Table, ends: Ints, values: Floats, n: int) -> Ints:
    """One row for each entry. `i j` and `j i` are one entry, and must agree."""
    _, rows, entry = np.unique(np.sort(ends) @ [n, 1], return_index=True, return_inverse=True)
    earlier = rows[entry]
    for row in np.flatnonzero(values != values[earlier])[:1]:
        cause = f"line {body.lines[earlier[row]]} gives this entry another value"
        raise source.error(cause, body.lines[row])
    if repeats := len(body) - len(rows):
        source.note(f"{repeats} lines repeat an entry, which counts once")
    return rows


class QcpMatrix(cutprice.Reader):
    """A square table, symmetric or triangular, with or without labels."""

    name = "qcp-matrix"
    reads = "qcp"
    by_shape = True

    def read(self, source: Source) -> Qcp:
        labels, values, lines = read_square(source, "a value")
        for i in np.flatnonzero(np.isnan(values.diagonal()))[:1]:
            raise source.error(f"the profit of {labels[i]} is missing on the diagonal", lines[i])
        matrix = np.nan_to_num(values)
        for i, j in np.argwhere((matrix < 0) & ~np.eye(len(matrix), dtype=bool))[:1]:
            raise source.error(f"column {labels[j]}: {NEGATIVE_COST}", lines[i])
        # A triangle of a table whose columns are in another order lies on both sides.
        matrix = np.where(np.isnan(values), matrix.T, matrix)
        if np.triu(matrix, 1).any() and np.tril(matrix, -1).any():
            for i, j in np.argwhere(np.tril(rounding_apart(matrix, matrix.T)))[:1]:
                cause = (
                    f"the cost of {labels[i]} with {labels[j]} differs from that on line {lines[j]}"
                )
                raise source.error(cause, lines[i])
        return from_matrix(matrix, labels=typed_labels(labels))
