"""Lists of terms without a line of counts, dimod's COO among them, and Matrix Market."""

from __future__ import annotations

import numpy as np

from cutprice.io import Reading, Source, Table, typed_labels
from cutprice.io.tabular import Columns, PairTable, find_pair_header, plural
from cutprice_graphs import read_matrix_market
from cutprice_maxcut.qubo.polynomial import MATRIX_CONVENTION, TERM_CONVENTION, Polynomial
from cutprice_maxcut.qubo.readers.base import TableReader, vartype_of


class Terms(TableReader, PairTable):
    """One term a row: two variables and a coefficient, as in dimod's COO; minimised."""

    name = "terms"

    def detect(self, source: Source) -> float:
        head = source.head(words=False)
        rows = head[head.widths >= 3]
        if self.columns != "auto":
            return 1.0
        if not len(rows) or (head.widths[0] == 2 and all(map(head.is_number, head[0].cells))):
            return 0.0
        if (top := find_pair_header(head)) is not None:
            symmetric = _is_symmetric(head[top + 1 :])
            return (
                0.6
                if head.widths[top] == 3 and not symmetric and _are_ends(head[top + 1 :])
                else 0.4
            )
        if 2 * (rows.widths == 3).sum() <= len(rows) or not _are_ends(rows[len(rows) > 3 :]):
            return 0.0
        if vartype_of(source):
            return 0.95
        if _is_symmetric(rows) or (len(rows) == 3 < len(head) and head.is_number(head[0].cells[0])):
            return 0.2  # a matrix, perhaps under its size
        # Two rows of three numbers are rather a matrix that was cut off.
        return 0.45 if len(rows) > 2 or not rows.is_number(rows[0].cells[1]) else 0.2

    def read_terms(self, source: Source | Columns) -> Polynomial:
        reading: Reading = source if isinstance(source, Source) else source.reading
        labels, ends, values, lines = self.read_pairs(source, "the coefficient")
        if values is None:
            raise reading.error("a term needs two variables and a coefficient", lines[0])
        if repeats := len(ends) - len(np.unique(np.sort(ends) @ [len(labels), 1])):
            reading.note(f"added up {plural(repeats, 'repeated pair')} of variables")
        return Polynomial.from_terms(labels, ends, values, TERM_CONVENTION)


def _is_symmetric(rows: Table) -> bool:
    return [row.cells for row in rows] == [rows.column(k) for k in range(len(rows))]


def _are_ends(rows: Table) -> bool:
    """Whether the first two columns hold names, or numbers of variables in different pairs."""
    pairs = list(zip(rows.column(0), rows.column(1), strict=True))
    ends = [end for pair in pairs for end in pair]
    if all(end and not rows.is_number(end) for end in ends):
        return True
    whole = all(typed_labels([end])[0] != end and end[0] != "-" for end in ends)
    return whole and (len(pairs) > 3 or len(set(pairs)) == len(pairs))


class MatrixMarket(TableReader):
    """Matrix Market (.mtx): the matrix Q of x'Qx; minimised."""

    name = "matrix-market"
    by_shape = False

    def detect(self, source: Source) -> float:
        return float(source.signature == "Matrix Market")

    def read_terms(self, source: Source) -> Polynomial:
        (labels, ends, values, _), field, symmetry = read_matrix_market(source)
        if field == "complex" or symmetry == "skew-symmetric":
            raise source.error(f"a {field} {symmetry} matrix holds no coefficients of a QUBO", 1)
        values = np.ones(len(ends)) if values is None else values
        if symmetry != "general":  # only one triangle is stored
            apart = ends[:, 0] != ends[:, 1]
            ends, values = np.vstack([ends, ends[apart]]), np.append(values, values[apart])
        return Polynomial.from_terms(labels, ends, values, MATRIX_CONVENTION)
