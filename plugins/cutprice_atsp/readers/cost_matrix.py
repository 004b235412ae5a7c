"""A table of costs."""

from __future__ import annotations

import cutprice
from cutprice.io import Source, read_square, typed_labels
from cutprice_atsp.problem import Atsp


class CostMatrix(cutprice.Reader):
    """A square table of costs from row to column, with or without labels."""

    name = "cost-matrix"
    reads = "atsp"

    def read(self, source: Source) -> Atsp:
        labels, costs, _ = read_square(source, "a cost", absent=(), ignore_diagonal=True)
        return Atsp.of(costs, typed_labels(labels))
