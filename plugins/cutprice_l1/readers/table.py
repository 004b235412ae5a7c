"""A square or triangular table of distances, with or without labels."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice.io import Row, Source
from cutprice_l1.distances import MOST_POINTS
from cutprice_l1.readers.grid import ABSENT, Cells, Record, assemble, fitting_layout
from cutprice_l1.readers.headings import (
    Headings,
    counts_up,
    is_value,
    matched_header,
    split_headings,
)

# Titles and headers, which are not points.
_MOST_HEADINGS = 10


class DistanceTable(cutprice.Reader):
    """A square matrix or one of its triangles, bare or labelled, as CSV or aligned text."""

    name = "distance-table"
    reads = "l1"
    diagonal = cutprice.Option(
        "auto",
        "Whether a triangle has its diagonal; auto says yes if it is mostly 0.",
        choices=("auto", "yes", "no"),
    )
    labels = cutprice.Option(
        "auto",
        "Whether numbers that both the first row and the first column hold are labels.",
        choices=("auto", "yes", "no"),
    )

    def detect(self, source: Source) -> float:
        """Narrow tables may be edge lists, and are claimed only with the marks of a matrix."""
        head = source.head(words=False)
        if not len(head):
            return 0.0
        parts = split_headings(source, head, self.labels == "no")
        rows = [cells for _, _, cells in parts.rows]
        widths = [len(cells) for cells in rows]
        # In an edge list of names, every row but the last passes for a heading.
        if not rows or (len(rows) == 1 and (parts.titles or " " in parts.rows[0][1])):
            return 0.1
        if len(rows) > max(widths) + 2:
            return 0.1
        names = {name for _, name, _ in parts.rows}
        if parts.header and len(names) > 1 and names <= set(parts.header.cells):
            return 0.85
        steps = {after - before for before, after in itertools.pairwise(widths)}
        if steps in ({1}, {-1}) and min(widths) <= 1:
            return 0.85
        if len(rows) > 1 and all(cells and not any(cells[:row]) for row, cells in enumerate(rows)):
            return 0.85
        zeros = sum(_is_zero(cells[row]) for row, cells in enumerate(rows) if row < len(cells))
        if zeros >= min(len(rows), 2) and zeros >= len(rows) - 1:
            return 0.85
        mirrored = len(rows) > 2 and rows == [list(column) for column in zip(*rows, strict=False)]
        return 0.55 if max(widths) > 3 or mirrored else 0.1

    def read(self, source: Source) -> Cells:
        table = source.table()
        if len(table) > MOST_POINTS + _MOST_HEADINGS:
            cause = (
                f"the table has {len(table):,} rows, and l1 takes at most {MOST_POINTS:,} points"
            )
            raise source.error(cause, 1)
        parts = split_headings(source, table, self.labels == "no")
        if self.labels == "auto" and parts.header and _may_be_distances(parts):
            raise source.error(
                "with an empty diagonal, the first row and column could be labels or distances;"
                " --set distance-table.labels=yes or no says which",
                parts.header.line,
            )
        if parts.titles:
            source.note(f"line {parts.titles[0].line} taken as a title")
        if not parts.rows:
            raise source.error("the file holds no distances", source.last_line)
        records = [Record.of(table, line, name, cells) for line, name, cells in parts.rows]
        records, layout = self._arranged(source, records, parts)
        return assemble(source, _named(source, records, layout, parts), layout)

    def _arranged(
        self, source: Source, records: list[Record], parts: Headings
    ) -> tuple[list[Record], str]:
        """The rows of all points, one of which may be implied, each cut down to its layout."""
        records = _without_padding(records)
        widths = [len(record.values) for record in records]
        layout, fits = fitting_layout(widths, len(records))
        if not fits and len(set(widths)) == 1:
            raise source.error(
                f"there are {len(records)} rows of {widths[0]} values, but a distance matrix is"
                " square; is the file cut off?",
                records[-1].line,
            )
        if len(records) == 1 and fits and layout == "square":
            layout = "lower"
        if layout not in ("lower", "upper") or self._has_diagonal(records, layout, parts):
            return records, layout
        source.note(f"read as a {layout} triangle without its diagonal")
        line = records[0 if layout == "lower" else -1].line
        implied = [Record(line, "", np.zeros(0), np.zeros(0, np.int64))]
        return implied + records if layout == "lower" else records + implied, f"strictly {layout}"

    def _has_diagonal(self, records: list[Record], layout: str, parts: Headings) -> bool:
        if self.diagonal != "auto":
            return self.diagonal == "yes"
        names = [record.name for record in records]
        if parts.header and parts.labelled and parts.header.cells[-len(names) :] == names:
            offset = parts.header.cells[: -len(names)] not in ([], [""]) and layout == "lower"
            if not offset:
                return True
        ends = [row.values[-1 if layout == "lower" else 0] for row in records if len(row.values)]
        ones = len(ends) > 1 and all(end == 1 for end in ends) and max(map(_largest, records)) == 1
        varied = any(((row.values > 0) & (row.values < 1)).any() for row in records)
        return 2 * sum(not end > 0 for end in ends) > len(ends) or (ones and varied)


def _may_be_distances(parts: Headings) -> bool:
    names = [name for _, name, _ in parts.rows]
    diagonal = [parts.header.cells[0] if parts.header else "", *parts.rows[0][2][:1]]
    return all(map(is_value, names)) and not counts_up(names) and ABSENT.issuperset(diagonal)


def _largest(record: Record) -> float:
    return float(np.nan_to_num(record.values).max(initial=0.0))


def _is_zero(cell: str) -> bool:
    return is_value(cell) and not cell.lower().partition("e")[0].strip("0.,+-")


def _without_padding(records: list[Record]) -> list[Record]:
    """Drop the empty cells that stand for a whole triangle, and restore a last empty diagonal."""
    width = max(len(record.values) for record in records)
    for shift in (1, 0):
        if (
            width > 1
            and all(
                np.isnan(row.values[: index + shift]).all() for index, row in enumerate(records)
            )
            and (len(records) > 1 or shift)
        ):
            return [
                row._replace(values=row.values[index + shift :], lines=row.lines[index + shift :])
                for index, row in enumerate(records)
            ]
    first, last = records[0].values, records[-1]
    is_one_short = len(first) == len(records) == len(last.values) + 1 > 1
    if is_one_short and np.isnan(first[0]):
        blank = Record(last.line, "", np.array([np.nan]), np.array([last.line]))
        return [*records[:-1], last.continued(blank)]
    return records


def _named(source: Source, records: list[Record], layout: str, parts: Headings) -> list[Record]:
    """The records with their names, and with the columns in the order of the rows."""
    n, header = len(records), parts.header
    names = [record.name for record in records]
    if not parts.labelled:
        names = _header_names(source, header, n, layout)
    else:
        implied = None if len(parts.rows) == n else 0 if layout == "strictly lower" else n - 1
        listed = matched_header(header.cells, names) if header else []
        if implied is not None:
            names[implied] = _implied_name(source, listed, names, implied, parts)
        elif header:
            listed = [name for name in listed if name]
            if layout == "square" and sorted(listed[-n:]) == sorted(names):
                return _reordered(records, listed[-n:])
            _compare(source, header.line, listed, names, layout)
    return [record._replace(name=name) for record, name in zip(records, names, strict=True)]


def _header_names(source: Source, header: Row | None, n: int, layout: str) -> list[str]:
    if header and len(header.cells) == n:
        return header.cells
    if header and layout != "square" and len(header.cells) > n:
        raise source.error(
            f"the header has {len(header.cells)} names, but the triangle is of {n} points; is the"
            f" file cut off? If this line is a title, use --set input.skip={header.line}",
            header.line,
        )
    if header:
        source.note(f"line {header.line} has not {n} names, so the points are numbered")
    return [str(point + 1) for point in range(n)]


def _implied_name(
    source: Source, listed: list[str], names: list[str], implied: int, parts: Headings
) -> str:
    """The name of the point that has no row: the first or last column's, or a line of its own."""
    others = [name for place, name in enumerate(names) if place != implied]
    for count in (len(others), len(names)):
        tail = listed[-count:]
        if implied == 0 and len(tail) == count and tail[1:] == others[: count - 1] and tail[0]:
            return tail[0]
        if implied and len(tail) == count and tail[:-1] == others[len(others) - count + 1 :]:
            return tail[-1]
    raise source.error(
        "the rows form a triangle without a zero diagonal, and no header names the point that has"
        " no row; --set distance-table.diagonal=yes says that the diagonal is there",
        parts.rows[0][0],
    )


def _compare(source: Source, line: int, listed: list[str], names: list[str], layout: str) -> None:
    """Refuse a header that shows rows to be missing or out of order."""
    shared = [name for name in listed if name in names]
    strangers = [name for name in listed[1:] if name not in names]
    if shared != [name for name in names if name in shared]:
        raise source.error("the columns are not the rows in the same order", line)
    if shared and strangers and len(listed) > len(names) and layout != "square":
        raise source.error(f"the column '{strangers[0]}' has no row; is the file cut off?", line)
    if strangers:
        source.note(f"the names on line {line} differ from those of the rows, which are used")


def _reordered(records: list[Record], columns: Sequence[str]) -> list[Record]:
    if any(len(record.values) != len(records) for record in records):
        return records
    place = {name: index for index, name in enumerate(columns)}
    order = [place[record.name] for record in records]
    return [record._replace(values=record.values[order]) for record in records]
