"""A square table of coefficients."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

import cutprice
from cutprice.io import Source, read_square
from cutprice_maxcut.qubo.polynomial import Polynomial, from_matrix


class DenseMatrix(cutprice.Reader):
    """The square matrix Q of x'Qx, with or without labels or a first line n; minimised."""

    name = "matrix"
    reads = "qubo"

    def detect(self, source: Source) -> float:
        return 0.3

    def read(self, source: Source) -> Polynomial:
        table = source.table().without_titles()
        size = None
        if len(table) > 1 and table.widths[0] == 1:
            size, line = int(table[:1].integers(0, "the number of variables", 1)[0]), table.lines[0]
        below = source if size is None else _without_line(source, line)
        names, values, _ = read_square(below, "a coefficient")
        if size is not None and size != len(names):
            cause = f"{size:,} variables are announced, but the matrix has {len(names):,} rows"
            raise source.error(cause, line)
        if empty := np.count_nonzero(np.isnan(values)):
            source.note(f"empty cells are taken as 0 ({empty:,} of them)")
        return from_matrix(np.nan_to_num(values), _labels(names))


def _without_line(source: Source, number: int) -> Source:
    lines = source.text.split("\n")
    lines[number - 1] = ""
    shorter = Source("\n".join(lines), source.name, source.options)
    shorter.notes = source.notes
    return shorter


def _labels(names: list[str]) -> list[Hashable]:
    """Numbers where the table numbers its variables."""
    plain = all(name.isdecimal() and len(name) < 16 and str(int(name)) == name for name in names)
    return [int(name) if plain else name for name in names]
