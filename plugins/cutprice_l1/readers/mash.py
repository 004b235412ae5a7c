"""The pairs that `mash dist` prints."""

from __future__ import annotations

import re

import numpy as np

import cutprice
from cutprice.io import Source
from cutprice.io.tabular import Grid, PairTable
from cutprice_l1.distances import require_size


class Mash(cutprice.Reader):
    """Mash: two names, their distance, a p-value and the shared hashes, as in 456/1000."""

    name = "mash"
    reads = "l1"
    by_shape = True

    def detect(self, source: Source) -> float:
        shared = source.head(words=False)[:2].column(4)
        return 0.95 * bool(shared and all(re.fullmatch(r"\d+/\d+", cell) for cell in shared))

    def read(self, source: Source) -> Grid:
        labels, ends, values, at = PairTable(columns="1,2,3").read_pairs(source, "a distance")
        require_size(n := len(labels), lambda cause: source.error(cause, at[-1]))
        matrix, lines = np.full((n, n), np.nan), np.full((n, n), source.last_line)
        for i, j in (ends.T[::-1], ends.T):  # a pair that is listed once serves for both ways
            matrix[i, j], lines[i, j] = values, at
        for row in np.flatnonzero(matrix[i, j] != values)[:1]:
            raise source.error("this pair is listed again with another distance", at[row])
        return Grid(labels, matrix, lines)
