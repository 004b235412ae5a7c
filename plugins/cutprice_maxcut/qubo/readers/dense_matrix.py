"""A square table of coefficients."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from cutprice.io import Source, read_square
from cutprice.io.tabular import is_square
from cutprice_maxcut.qubo.polynomial import MATRIX_CONVENTION, Polynomial
from cutprice_maxcut.qubo.readers.base import TableReader


class DenseMatrix(TableReader):
    """The square matrix Q of x'Qx, with or without labels or a first line n; minimised."""

    name = "matrix"

    def detect(self, source: Source) -> float:
        return 0.5 if is_square(source) else 0.3

    def read_terms(self, source: Source) -> Polynomial:
        names, values, _ = read_square(source, "a coefficient")
        if empty := np.count_nonzero(np.isnan(values)):
            source.note(f"empty cells are taken as 0 ({empty:,} of them)")
        given = np.nan_to_num(values) != 0
        return Polynomial.from_terms(
            _labels(names), np.argwhere(given), values[given], MATRIX_CONVENTION
        )


def _labels(names: list[str]) -> list[Hashable]:
    """Numbers where the table numbers its variables."""
    plain = all(name.isdecimal() and len(name) < 16 and str(int(name)) == name for name in names)
    return [int(name) if plain else name for name in names]
