"""Tables of costs: a square, a triangle, or a list of arcs."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice.io import Reading, Source, Table, read_square, typed_labels
from cutprice.io.tabular import (
    NO_COST,
    Columns,
    PairTable,
    TriangleTable,
    find_pair_header,
    headed,
    is_square,
    plural,
)
from cutprice_atsp.instance import BYTES_PER_COST, Costs


class _Table(cutprice.Reader):
    reads = "atsp"
    by_shape = True


class CostMatrix(_Table):
    """A square table of costs from row to column, with or without labels."""

    name = "cost-matrix"

    def detect(self, source: Source) -> float:
        return 0.5 if is_square(source) else 0.1

    def read(self, source: Source) -> Costs:
        labels, costs, _ = read_square(source, "a cost", absent=NO_COST, ignore_diagonal=True)
        return Costs(typed_labels(labels), costs)


class CostTriangle(_Table, TriangleTable):
    """One triangle of symmetric costs, with or without its diagonal and labels."""

    name = "cost-triangle"

    def detect(self, source: Source) -> float:
        parts = self.margins(source)
        return 0.4 if parts.is_triangle else 0.0

    def read(self, source: Source) -> Costs:
        labels, costs, _ = self.read_grid(source, NO_COST)
        return Costs(labels, costs)


class CostList(_Table, PairTable):
    """One arc a row: its origin, its destination and its cost, under an optional header."""

    name = "cost-list"

    def detect(self, source: Source) -> float:
        if self.columns != "auto":
            return 1.0
        head = source.head(words=False)
        if (top := find_pair_header(head)) is None:
            return 0.35 * _lists_arcs(head[head.widths >= 3][-20:])
        # Three rows under three names may as well be a matrix, which has one value on its diagonal.
        body = head[top + 1 :]
        diagonal = {"".join(cells[k : k + 1]) for k, (_, cells) in enumerate(body)}
        named = headed(head[top].cells, "measure")
        return 0.6 if len(body) <= 3 and (named or (len(body) == 3 and len(diagonal) > 1)) else 0.4

    def read(self, source: Source | Columns) -> Costs:
        reading: Reading = source if isinstance(source, Source) else source.reading
        labels, ends, values, lines = self.read_pairs(source, "a cost", NO_COST)
        if values is None:
            raise reading.error("an arc needs an origin, a destination and a cost", lines[0])
        n = len(labels)
        cutprice.require_memory(BYTES_PER_COST * n * n, f"the costs between {n} cities")
        costs, arcs = np.full((n, n), np.nan), tuple(ends.T)
        np.fmin.at(costs, arcs, values)
        if longer := int((values > costs[arcs]).sum()):
            reading.warn(f"dropped {plural(longer, 'arc')} listed again at a lower cost")
        return Costs(labels, costs)


def _lists_arcs(rows: Table) -> bool:
    """Whether the first two columns hold the same cities, by name or by number."""
    tails, heads = rows.column(0), rows.column(1)
    if len(rows) < 2 or not (len(set(tails)) < len(tails) or set(tails) & set(heads)):
        return False
    if not rows.is_number(heads[-1]) and heads[-1].lower() not in NO_COST:
        return True
    numbered = all(isinstance(typed_labels([cell])[0], int) for cell in tails[1:] + heads[1:])
    closed = set(tails) == set(heads) or (len(rows) > 4 and len(set(tails)) < len(tails))
    return numbered and closed and len(rows) > 3 and 2 * (rows.widths == 3).sum() > len(rows)
