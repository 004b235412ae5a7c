"""A condensed vector: one triangle as a single row or column."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice.io import Source, Table
from cutprice.io.tabular import Grid
from cutprice_l1.cuts import Floats, Ints
from cutprice_l1.distances import points_of_condensed, require_size

INDEX_NAMES = ("", "rownames", "index", "id")
MOST_TITLES = 5
SIGNIFICANT = 3.5  # standard deviations


class Condensed(cutprice.Reader):
    """The n(n-1)/2 distances in one row or column, as SciPy's pdist and R's dist hold them."""

    name = "condensed"
    reads = "l1"
    by_shape = True
    order = cutprice.Option(
        "auto",
        "The lower triangle by columns (SciPy, R) or by rows; auto: columns, unless the data"
        " plainly speak for rows.",
        choices=("auto", "columns", "rows"),
    )

    def detect(self, source: Source) -> float:
        head = source.head(words=False)
        body = _body(head)
        if _indexed(head):
            return 0.9
        if not len(body):
            return 0.0
        if len(body) == 1:
            is_values = all(map(body.is_number, body[0].cells))
            # Alone, three numbers are a vector; under a header they are an edge.
            headed = len(head) > 1 and head.widths[len(head) - 2] == body.widths[0]
            if is_values and body.widths[0] == 1:
                return 0.5
            return 0.87 if is_values and body.widths[0] >= 3 and not headed else 0.0
        return 0.9 if (body.widths == 1).mean() > 0.9 else 0.0

    def read(self, source: Source) -> Grid:
        table = source.table()
        indexed = _indexed(table)
        body = indexed[0] if indexed else _body(table)
        if not len(body):
            raise source.error("the file holds no distances", source.last_line)
        if indexed:
            index = body.integers(indexed[1], "the row number")
            if (skipped := np.flatnonzero(np.diff(index) != 1)).size:
                raise source.error("the row numbers do not count up", body.lines[skipped[0] + 1])
            values, lines = body.numbers(indexed[2], "a distance"), body.lines
            body.require_width(int(body.widths[0]), "as many cells as in the first row")
        else:
            for line, cells in table[: len(table) - len(body)]:
                if len(cells) == 1 and cells[0].lower() == "rownames":
                    raise source.error("there are row numbers, but no distances", line)
                source.note(f"line {line} taken as a title")
            if len(body) > 1 and (body.widths == 1).mean() > 0.9:
                body.require_width(1, "one distance")
            tokens = source.tokens(first_line=int(body.lines[0]))
            values, lines = tokens.numbers(tokens.remaining, "a distance"), tokens.lines
        if (n := points_of_condensed(len(values))) is None:
            fewer = (1 + math.isqrt(1 + 8 * len(values))) // 2
            raise source.error(
                f"there are {len(values)} distances, but {fewer} points have {math.comb(fewer, 2)}"
                f" and {fewer + 1} have {math.comb(fewer + 1, 2)}; is the file cut off?",
                lines[-1],
            )
        require_size(n, lambda cause: source.error(cause, lines[-1]))
        pairs = self._pairs(source, values, n, bare=not indexed)
        return Grid(range(1, n + 1), _square(values, pairs, n), _square(lines, pairs, n))

    def _pairs(self, source: Source, values: Floats, n: int, bare: bool) -> tuple[Ints, Ints]:
        order = self.order
        if order == "auto":
            order = "rows" if bare and _speaks_for_rows(values, n) else "columns"
            other = "columns" if order == "rows" else "rows"
            if n > 3:
                why = "only that order shows structure" if order == "rows" else "as in SciPy and R"
                source.warn(
                    f"read as the lower triangle by {order} ({why});"
                    f" --set condensed.order={other} is the other order"
                )
        return np.tril_indices(n, -1) if order == "rows" else np.triu_indices(n, 1)


def _body(table: Table) -> Table:
    """Without the titles and the header."""
    count = 0
    while count < len(table) and not table.is_number(table[count].cells[0]):
        count += 1
    return table[count:]


def _indexed(table: Table) -> tuple[Table, int, int] | None:
    """Under a header as R and pandas write it: the body, and the columns of numbers and values."""
    for row in range(min(len(table), MOST_TITLES + 1)):
        names, body = [cell.lower() for cell in table[row].cells], table[row + 1 :]
        if "rownames" in names and "x" in names and len(names) <= 3:
            return body, names.index("rownames"), names.index("x")
        is_header = names == ["x"] or (len(names) == 2 and names[0] in INDEX_NAMES)
        starts = len(body) and body[0].cells[0] in ("0", "1")
        if is_header and starts and (body.widths[:2] == 2).all():
            return body, 0, 1
    return None


def _square(values: np.ndarray, pairs: tuple[Ints, Ints], n: int) -> np.ndarray:
    matrix = np.zeros((n, n), values.dtype)
    matrix[pairs] = values
    return matrix + matrix.T


def _speaks_for_rows(values: Floats, n: int) -> bool:
    """Whether the order by rows has structure that the one by columns, and shuffles, lack.

    Real distances are near a matrix of low rank, which shows in the sum of λ⁴ of its eigenvalues.
    """
    if n < 7 or not np.ptp(values / 2):
        return False
    scaled = values / np.abs(values).max()
    centred, rng = scaled - scaled.mean(), np.random.default_rng(0)

    def structure(vector: Floats, pairs: tuple[Ints, Ints]) -> float:
        matrix = _square(vector, pairs, n)
        return float(np.square(matrix @ matrix).sum())

    by_columns, by_rows = np.triu_indices(n, 1), np.tril_indices(n, -1)
    shuffles = int(np.clip(1e8 / n**3, 8, 400))
    chance = [structure(rng.permutation(centred), by_columns) for _ in range(shuffles)]
    usual = max(structure(centred, by_columns), float(np.mean(chance)))
    return bool(
        structure(centred, by_rows) > max(usual + SIGNIFICANT * np.std(chance), 1.1 * usual)
    )
