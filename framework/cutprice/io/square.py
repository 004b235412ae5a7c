"""Square tables of numbers, with labels above, beside, on both sides or nowhere."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.io.numerals import is_number, shorten
from cutprice.io.source import Source
from cutprice.io.table import Table


class Square(NamedTuple):
    """`labels` are 1, 2, ... where the table has none. `lines` has the line of each row."""

    labels: list[str]
    values: NDArray[np.float64]
    lines: NDArray[np.int64]


def read_square(
    source: Source, what: str, *, absent: Collection[str] = ("",), ignore_diagonal: bool = False
) -> Square:
    """Read a square table. Its columns are put in the order of its rows.

    A cell whose lower-case text is in `absent` gives NaN, and with `ignore_diagonal` so does any
    cell on the diagonal. `what` names a value in messages. Raises InputError.
    """
    table = source.table().without_titles()
    if not len(table):
        raise source.error("the file holds no table", source.last_line)
    has_header, has_side = _find_margins(table, absent)
    body = table[int(has_header) :]
    n = len(body)
    labels = body.column(0) if has_side else _counting(1, n)
    places = np.arange(n)
    if has_header:
        line, names = table[0]
        if has_side and len(names) == n + 1:
            names = names[1:]
        if len(names) != n:
            cause = f"line {line} names {len(names)} columns, but there are {n} rows"
            raise source.error(cause, source.last_line if len(names) > n else line)
        _require_different(source, names, [line] * n)
        if has_side and (set(labels) == set(names) or not _is_counting(labels)):
            _require_different(source, labels, body.lines.tolist())
            places = _match(source, names, labels, line)
        else:
            labels = names
    elif has_side:
        _require_different(source, labels, body.lines.tolist())
    # Only labels on both sides show that a short row ends in empty cells and was not cut off.
    short = n + has_side - body.widths
    wrong = short < 0 if has_header and has_side and "" in absent else short != 0
    if ignore_diagonal and n and short[places[-1]] == 1:
        wrong[places[-1]] = False
    body[wrong].require_width(n + has_side, f"{n + has_side} cells in a table of {n} rows")
    values = np.full((n, n), np.nan)
    for row, (line, cells) in enumerate(body):
        cells = cells[has_side:]
        given = [
            column
            for column, cell in enumerate(cells)
            if cell.lower() not in absent and not (ignore_diagonal and places[column] == row)
        ]
        values[row, places[given]] = body.parse([cells[column] for column in given], line, what)
    return Square(labels, values, body.lines)


def _find_margins(table: Table, absent: Collection[str]) -> tuple[bool, bool]:
    """Whether the first row and the first column hold labels."""
    top, side = table[0].cells, table[1:].column(0)

    def mostly_text(cells: list[str]) -> bool:
        return 2 * sum(not is_number(c) and c.lower() not in absent for c in cells) > len(cells)

    if not side:
        return False, len(top) == 2
    numbered = (not top[0] or len(top) == len(side) or mostly_text(top[:1])) and (
        len(set(side)) == len(side) and set(top[-len(side) :]) == set(side)
    )
    width = int(table[1:].widths.max())
    if numbered and (width > len(side) or mostly_text(side) or len(top) > len(side)):
        return True, True
    if mostly_text(top[1:]):
        return True, mostly_text(side) or (_is_counting(side) and width > len(side))
    if mostly_text(side):
        return not top[0], True
    return _is_counting(top) and len(top) == len(side) == width, False


def _counting(first: int, count: int) -> list[str]:
    return [str(first + index) for index in range(count)]


def _is_counting(cells: list[str]) -> bool:
    return cells in (_counting(0, len(cells)), _counting(1, len(cells)))


def _require_different(source: Source, labels: list[str], lines: list[int]) -> None:
    seen = set()
    for label, line in zip(labels, lines, strict=True):
        if not label or label in seen:
            cause = f"the label {shorten(label)} occurs twice" if label else "a label is missing"
            raise source.error(cause, line)
        seen.add(label)


def _match(source: Source, names: list[str], labels: list[str], line: int) -> NDArray[np.int64]:
    """The row of each column. Headers often differ in case, or have New.York for New York."""

    def plain(text: str) -> str:
        return re.sub(r"[\W_]", "", text.casefold())

    exact = {label: row for row, label in enumerate(labels)}
    rough = {plain(label): row for row, label in enumerate(labels)}
    places: dict[int, None] = {}
    for name in names:
        row = exact.get(name, rough.get(plain(name)))
        if row is None or row in places:
            raise source.error(f"the column {shorten(name)} has no row of that name", line)
        places[row] = None
    return np.array(list(places), dtype=np.int64)
