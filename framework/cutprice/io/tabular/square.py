"""Square tables of numbers, with labels above, beside, on both sides or nowhere."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.errors import InputError
from cutprice.io.numerals import shorten
from cutprice.io.source import Source
from cutprice.io.table import Row
from cutprice.io.tabular.extras import MOST_TITLES, counts_up
from cutprice.io.tabular.headings import match_names
from cutprice.io.tabular.margins import Margins, split_margins


class Square(NamedTuple):
    """`labels` are 1, 2, ... where the table has none. `lines` has the line of each row."""

    labels: list[str]
    values: NDArray[np.float64]
    lines: NDArray[np.int64]


def read_square(
    source: Source, what: str, *, absent: Collection[str] = ("",), ignore_diagonal: bool = False
) -> Square:
    """Read a square table. Its columns are put in the order of its rows.

    A cell whose lower-case text is in `absent` gives NaN, or its value if `absent` is a mapping.
    With `ignore_diagonal` the diagonal is NaN. `what` names a value in messages. Raises InputError.
    """
    marks = absent if isinstance(absent, Mapping) else dict.fromkeys(absent, np.nan)
    parts, labels, places = locate_square(source, "" in marks, ignore_diagonal)
    n, column_of = len(labels), np.argsort(places)
    values = np.full((n, n), np.nan)
    for row, (line, _, cells) in enumerate(parts.rows):
        cells = cells + [""] * (n - len(cells))
        if ignore_diagonal:
            cells[column_of[row]] = "0"
        values[row, places] = parts.table.parse(cells, line, what, absent=marks)
    if ignore_diagonal:
        np.fill_diagonal(values, np.nan)
    return Square(labels, values, np.array([line for line, _, _ in parts.rows]))


def is_square(source: Source) -> bool:
    """Whether the rows and labels of a file make a square. For `detect`: no number is read."""
    head = source.head(words=False)
    if head.widths.max(initial=0) < len(head) - MOST_TITLES:
        return False
    try:
        locate_square(source, ignore_diagonal=True)
    except InputError:
        return False
    return True


def locate_square(
    source: Source, blanks: bool = True, ignore_diagonal: bool = False
) -> tuple[Margins, list[str], NDArray[np.int64]]:
    """The margins, the labels and the row of each column; no number is read. Raises InputError."""
    parts = split_margins(source, source.table(), source.options.labels)
    if not parts.rows:
        raise source.error("the file holds no table", source.last_line)
    if parts.doubtful and parts.header:
        source.warn(
            f"line {parts.header.line} and the first column were taken as labels;"
            " --set input.labels=no reads them as values around an empty diagonal"
        )
    n, lines = len(parts.rows), [line for line, _, _ in parts.rows]
    wide = [row for row in parts.titles if len(row.cells) > 1]
    if len(wide) >= n or (
        n == 1 and parts.labelled and parts.header and parts.rows[0][1] not in parts.names()
    ):
        cause = "expected a square table of numbers, but most rows hold words"
        raise source.error(cause, parts.table.lines[0])
    parts.require_count(source, n)
    labels = [name if parts.labelled else str(k + 1) for k, (_, name, _) in enumerate(parts.rows)]
    places, both = np.arange(n), False
    if parts.header and (names := _column_names(source, parts, parts.header)):
        require_different(source, names, [parts.header.line] * n)
        require_different(source, labels, lines)
        rows, both = match_names(names, labels), parts.labelled
        if both and None not in rows and len(set(rows)) == n:
            places = np.array(rows)
        elif not both or counts_up(labels):
            labels = names
        elif set(rows) == {None}:
            source.warn(
                f"the names on line {parts.header.line} are not those of the rows;"
                " the columns were taken to be in the rows' order"
            )
        else:
            stranger = next(name for k, name in enumerate(names) if rows[k] in (None, *rows[:k]))
            cause = f"the column {shorten(stranger)} has no row of that name"
            raise source.error(cause, parts.header.line)
    require_different(source, labels, lines)
    # A short row was cut off, unless its empty cells are written out or both margins are there.
    written = dict(zip(parts.table.lines.tolist(), parts.table.blanks.tolist(), strict=True))
    for row, (line, name, cells) in enumerate(parts.rows):
        short = n - len(cells)
        is_whole = blanks and (written[line] >= short or (both and not ignore_diagonal))
        if short < 0 or not (is_whole or short <= (ignore_diagonal and places[-1] == row)):
            found = shorten(" ".join([name] * parts.labelled + cells))
            raise source.error(
                f"expected {n + parts.labelled} cells in a table of {n} rows,"
                f" found {len(cells) + parts.labelled}: {found}",
                line,
            )
    return parts, labels, places


def require_different(source: Source, labels: list[str], lines: list[int]) -> None:
    seen = set()
    for label, line in zip(labels, lines, strict=True):
        if not label or label in seen:
            cause = f"the label {shorten(label)} occurs twice" if label else "a label is missing"
            raise source.error(cause, line)
        seen.add(label)


def _column_names(source: Source, parts: Margins, header: Row) -> list[str] | None:
    """None for a line of words above a table that is whole without it."""
    n, labels = len(parts.rows), [name for _, name, _ in parts.rows]
    names = parts.names()
    width = max(len(cells) for _, _, cells in parts.rows)
    if parts.labelled and len(names) == n + 1:
        names = names[1:] if width <= n or not names[0] else names
    elif parts.labelled and (not names[0] or len(names) == width + 1):
        names = names[1:]
    if len(names) == n:
        return names
    if width == n and set(match_names(names, labels)) == {None}:
        source.note(f"line {header.line} taken as a title")
        return None
    cause = f"line {header.line} names {len(names)} columns, but there are {n} rows"
    line = source.last_line if len(names) > n else header.line
    raise source.error(cause + parts.unpartnered(), line)
