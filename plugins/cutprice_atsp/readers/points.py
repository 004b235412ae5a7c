"""A table of the cities' coordinates."""

from __future__ import annotations

import cutprice
from cutprice.io import Source, Table
from cutprice.io.tabular import (
    METRICS,
    Columns,
    coordinate_columns,
    counts_up,
    has_coordinates,
    is_value,
    read_points,
)
from cutprice_atsp.instance import Atsp


class PointTable(cutprice.Reader):
    """One city a row: perhaps a label, then x and y, or latitude and longitude."""

    name = "points"
    reads = "atsp"
    by_shape = True
    distance = cutprice.Option(
        "auto", "auto is great-circle, in km, for latitude and longitude.", choices=METRICS
    )

    def detect(self, source: Source) -> float:
        head = source.head(words=False)
        if (top := Columns.find_header(head, has_coordinates)) is not None:
            names, body = head[top].cells, head[top + 1 :]
            if len(set(names) & set(body.column(0))) > 1:
                return 0.0  # a matrix, whose header names its rows
            diagonal = {"".join(cells[k : k + 1]) for k, (_, cells) in enumerate(body)}
            return 0.6 if len(diagonal) > 1 else 0.45
        rows = _bare_rows(head)
        widths = set(rows.widths.tolist())
        if (
            len(rows) < 3
            or widths not in ({2}, {3})
            or not all(map(rows.is_number, rows.column(1)))
        ):
            return 0.0
        first = rows.column(0)
        if widths == {2}:
            return 0.3 * all(map(rows.is_number, first))
        if counts_up(first):
            return 0.45 if len(rows) == 3 and rows[1].cells[1] != first[0] else 0.3
        return 0.0 if len(set(first)) < len(first) else 0.05 if is_value(first[0]) else 0.3

    def read(self, source: Source | Columns) -> Atsp:
        table = source if isinstance(source, Columns) else self._columns(source)
        table = table.without_totals()
        columns = coordinate_columns(table, self.distance)
        label = table.label_column(columns)
        points = read_points(table, columns, self.distance)
        table.report_unused([*columns, label])
        table.reading.note(f"the costs are {points.metric}, not rounded")
        return Atsp.of(
            points.distances(points), table.labels(label, "point"), points.coordinates[:, :2]
        )

    def _columns(self, source: Source) -> Columns:
        if table := Columns.under_header(source, has_coordinates):
            table.require_whole_rows()
            return table
        rows = _bare_rows(source.table(), source)
        if not len(rows):
            raise source.error("the file holds no points", source.last_line)
        axes = ["latitude", "longitude"] if self.distance == "great-circle" else ["x", "y"]
        names = ["name"] * bool(rows.widths[0] > 2) + axes
        rows.require_width(len(names), f"{', '.join(names)}, as there is no header")
        if self.distance == "auto":
            source.warn(
                f"each row was read as {', '.join(names)};"
                f" for latitude and longitude, --set {self.name}.distance=great-circle"
            )
        return Columns(source, names, rows)


def _bare_rows(table: Table, whole: Source | None = None) -> Table:
    """Without titles and a line with the count, which is checked if the table is `whole`."""
    top = next((k for k, row in enumerate(table[:9]) if table.is_number(row.cells[-1])), 0)
    if whole and top:
        whole.note(f"line {table.lines[0]} taken as a title")
    if len(table) <= top or table.widths[top] > 1:
        return table[top:]
    if (
        whole
        and (count := table[top : top + 1].integers(0, "the count")[0]) != len(table) - top - 1
    ):
        cause = f"{count:,} points are announced, but there are {len(table) - top - 1:,}"
        raise whole.error(cause, table.lines[top])
    return table[top + 1 :]
