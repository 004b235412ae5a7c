"""A square or triangular table of distances, with or without labels."""

from __future__ import annotations

import cutprice
from cutprice.io import Source
from cutprice.io.tabular import Grid, TriangleTable, is_value
from cutprice_l1.distances import MOST_POINTS

# Titles, headers and totals, which are not points.
_MOST_HEADINGS = 10


class DistanceTable(cutprice.Reader, TriangleTable):
    """A square matrix or one of its triangles, bare or labelled, as CSV or aligned text."""

    name = "distance-table"
    reads = "l1"
    by_shape = True

    def detect(self, source: Source) -> float:
        """Narrow tables may be edge lists, and are claimed only with the marks of a matrix."""
        if not len(source.head(words=False)):
            return 0.0
        parts = self.margins(source)
        rows = [cells for _, _, cells in parts.rows]
        widths = [len(cells) for cells in rows]
        # In an edge list of names, every row but the last passes for a heading.
        if not rows or (len(rows) == 1 and (parts.titles or " " in parts.rows[0][1])):
            return 0.1
        if len(rows) > max(widths) + 2:
            return 0.1
        names = {name for _, name, _ in parts.rows}
        if parts.is_triangle or (len(names) > 1 and names <= set(parts.names())):
            return 0.85
        zeros = sum(_is_zero(cells[row]) for row, cells in enumerate(rows) if row < len(cells))
        if zeros >= min(len(rows), 2) and zeros >= len(rows) - 1:
            return 0.85
        mirrored = len(rows) > 2 and rows == [list(column) for column in zip(*rows, strict=False)]
        return 0.6 if max(widths) > 3 or mirrored else 0.1

    def read(self, source: Source) -> Grid:
        if (rows := len(source.table())) > MOST_POINTS + _MOST_HEADINGS:
            cause = f"the table has {rows:,} rows, and l1 takes at most {MOST_POINTS:,} points"
            raise source.error(cause, 1)
        return self.read_grid(source)


def _is_zero(cell: str) -> bool:
    """Also for rounding noise, such as 2e-08."""
    digits, _, exponent = cell.lower().partition("e-")
    is_tiny = exponent.isdecimal() and exponent.lstrip("0").zfill(3) > "005"
    return is_value(cell) and (is_tiny or not digits.partition("e")[0].strip("0.,+-"))
