"""Tables of distances, which may hold only a triangle, with or without its diagonal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from cutprice.ground.options import Configurable, Option
from cutprice.io.source import Source
from cutprice.io.table import Row
from cutprice.io.tabular.grid import NO_DISTANCE, Grid, Record, assemble, fitting_layout
from cutprice.io.tabular.headings import match_names
from cutprice.io.tabular.margins import Margins, split_margins


class TriangleTable(Configurable):
    """What a reader of such tables inherits: its options, and `read_grid`."""

    diagonal = Option(
        "auto",
        "Whether a triangle has its diagonal; auto says yes if it is mostly 0.",
        choices=("auto", "yes", "no"),
    )
    labels = Option(
        "auto",
        "Whether numbers that both the first row and the first column hold are labels.",
        choices=("auto", "yes", "no"),
    )

    def margins(self, source: Source, whole: bool = False) -> Margins:
        """Of the first rows, for `detect`, or of the whole table."""
        labels = source.options.labels if self.labels == "auto" else self.labels
        return split_margins(source, source.table() if whole else source.head(words=False), labels)

    def read_grid(self, source: Source, absent: Mapping[str, float] = NO_DISTANCE) -> Grid:
        parts = self.margins(source, whole=True)
        if parts.doubtful and parts.header:
            raise source.error(
                "with an empty diagonal, the first row and column could be labels or distances;"
                f" --set {self.name}.labels=yes or no says which",
                parts.header.line,
            )
        if not parts.rows:
            raise source.error("the file holds no distances", source.last_line)
        records = [Record.of(parts.table, *row, absent) for row in parts.rows]
        records, layout = self._arranged(source, records, parts)
        parts.require_count(source, len(records))
        return assemble(source, _named(source, records, layout, parts, self.name), layout)

    def _arranged(
        self, source: Source, records: list[Record], parts: Margins
    ) -> tuple[list[Record], str]:
        """The rows of all points, one of which may be implied, each cut down to its layout."""
        records = _without_padding(records)
        widths = [len(record.values) for record in records]
        layout, fits = fitting_layout(widths, len(records))
        if not fits and len(set(widths)) == 1:
            raise source.error(
                f"there are {len(records)} rows of {widths[0]} values, but a distance matrix is"
                f" square{parts.unpartnered() or '; is the file cut off?'}",
                records[-1].line,
            )
        if len(records) == 1 and fits and layout == "square":
            layout = "lower"
        if layout not in ("lower", "upper") or self._has_diagonal(records, layout, parts):
            return records, layout
        tell = source.note if parts.header or parts.counted else source.warn
        tell(f"read as a {layout} triangle without its diagonal (see {self.name}.diagonal)")
        line = records[0 if layout == "lower" else -1].line
        implied = [Record(line, "", np.zeros(0), np.zeros(0, np.int64))]
        return implied + records if layout == "lower" else records + implied, f"strictly {layout}"

    def _has_diagonal(self, records: list[Record], layout: str, parts: Margins) -> bool:
        if self.diagonal != "auto":
            return self.diagonal == "yes"
        if parts.counted:
            return parts.size == len(records)
        names = [record.name for record in records]
        if parts.header and parts.labelled and parts.header.cells[-len(names) :] == names:
            offset = parts.header.cells[: -len(names)] not in ([], [""]) and layout == "lower"
            if not offset:
                return True
        ends = [row.values[-1 if layout == "lower" else 0] for row in records if len(row.values)]
        ones = len(ends) > 1 and all(end == 1 for end in ends) and max(map(_largest, records)) == 1
        varied = any(((row.values > 0) & (row.values < 1)).any() for row in records)
        return 2 * sum(not end > 0 for end in ends) > len(ends) or (ones and varied)


def _largest(record: Record) -> float:
    return float(np.nan_to_num(record.values).max(initial=0.0))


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


def _named(
    source: Source, records: list[Record], layout: str, parts: Margins, reader: str
) -> list[Record]:
    """The records with their names, and with the columns in the order of the rows."""
    n, header = len(records), parts.header
    names = [record.name for record in records]
    if not parts.labelled:
        names = _header_names(source, header, n, layout)
    else:
        implied = None if len(parts.rows) == n else 0 if layout == "strictly lower" else n - 1
        listed = parts.names()
        if implied is not None:
            names[implied] = _implied_name(source, listed, names, implied, parts, reader)
        elif header:
            places = zip(listed, match_names(listed, names), strict=True)
            listed = [name if row is None else names[row] for name, row in places if name]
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
    source: Source, listed: list[str], names: list[str], implied: int, parts: Margins, reader: str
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
        f" no row; --set {reader}.diagonal=yes says that the diagonal is there",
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
        source.warn(f"the names on line {line} differ from those of the rows, which are used")


def _reordered(records: list[Record], columns: Sequence[str]) -> list[Record]:
    if any(len(record.values) != len(records) for record in records):
        return records
    place = {name: index for index, name in enumerate(columns)}
    order = [place[record.name] for record in records]
    return [record._replace(values=record.values[order]) for record in records]
