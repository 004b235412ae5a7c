"""Telling the titles, the header and the row labels of a table from its values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cutprice.io import Row, Source, Table
from cutprice_l1.readers.grid import ABSENT


class Headings(NamedTuple):
    """`rows` holds each row's line, its label or "", and its other cells."""

    titles: list[Row]
    header: Row | None
    rows: list[tuple[int, str, list[str]]]
    labelled: bool


def is_value(cell: str) -> bool:
    return cell in ABSENT or Table.is_number(cell)


def split_headings(source: Source, table: Table, numbers_are_values: bool) -> Headings:
    rows = list(table)
    count = 0
    while count < len(rows) and _is_heading(rows[count:]):
        count += 1
    above, body = rows[:count], rows[count:]
    if not body:
        return Headings(above, None, [], False)
    if above and len(body) > 1 and all(map(_has_label_last, body)):
        body = list(map(_with_label_first, body))
        has_corner = len(above[-1].cells) == len(body[0].cells)
        above[-1] = _with_label_first(above[-1]) if has_corner else above[-1]
    if len(body) > 2 and body[0].cells == [str(len(body) - 1)] and len(body[1].cells) > 2:
        body = body[1:]  # the number of points
    numbered_rows = not numbers_are_values and _lists_first_column(body)
    if numbered_rows or _numbers_the_columns(body):
        above, body = [*above, body[0]], body[1:]
    named = sum(not is_value(row.cells[0]) for row in body)
    labelled = numbered_rows or 2 * named > len(body)
    if not labelled and above and len(body) > 1:
        # Names on top and numbers at the side, as R and pandas write a frame.
        labelled = counts_up([row.cells[0] for row in body]) and len(body[0].cells) == len(body) + 1
    spaced = _is_spaced(source, body[-1])
    if labelled and above and _is_first_label(above[-1], body, spaced):
        above, body = above[:-1], [above[-1], *body]
    has_header = above and (len(above[-1].cells) > 1 or _may_name_columns(above[-1], body, spaced))
    lengths = _label_lengths(body, spaced) if labelled else [0] * len(body)
    split = [
        (line, " ".join(cells[:length]), cells[length:])
        for (line, cells), length in zip(body, lengths, strict=True)
    ]
    if has_header:
        return Headings(above[:-1], above[-1], split, labelled)
    return Headings(above, None, split, labelled)


def matched_header(cells: Sequence[str], names: Sequence[str]) -> list[str]:
    """The header, with the words that spell a row's name joined again."""
    longest, known = max(len(name.split()) for name in names), set(names)
    joined, place = [], 0
    while place < len(cells):
        spans = (k for k in range(longest, 1, -1) if " ".join(cells[place : place + k]) in known)
        span = next(spans, 1)
        joined.append(" ".join(cells[place : place + span]))
        place += span
    return joined


def _has_label_last(row: Row) -> bool:
    return not is_value(row.cells[-1]) and all(map(is_value, row.cells[:-1]))


def _with_label_first(row: Row) -> Row:
    return Row(row.line, [row.cells[-1], *row.cells[:-1]])


def _trailing_values(row: Row) -> int:
    names = [place for place, cell in enumerate(row.cells) if not is_value(cell)]
    return len(row.cells) - 1 - max(names, default=-1)


def _is_heading(rows: list[Row]) -> bool:
    """A row of words. One value after them may be the first of a lower triangle."""
    cells, trailing = rows[0].cells, _trailing_values(rows[0])
    numbers = sum(map(Table.is_number, cells))
    if trailing == len(cells) or (trailing >= 2 and numbers) or 2 * numbers > len(cells):
        return False
    return not (trailing == 1 and (len(rows) == 1 or _trailing_values(rows[1]) == 2))


def _lists_first_column(body: list[Row]) -> bool:
    """Whether the top row, after a corner, holds the labels of the others, which may be numbers."""
    top, side = body[0].cells, [row.cells[0] for row in body[1:]]
    if not side or len(set(side)) < len(side):
        return False
    has_corner = not Table.is_number(top[0]) and sorted(top[1:]) == sorted(side)
    if has_corner:
        return not top[0] or is_value(side[0]) or not all(map(is_value, top[1:]))
    if sorted(top) == sorted(side):
        return max(len(row.cells) for row in body[1:]) == len(side) + 1
    # A triangle without its diagonal has no row for the first point, and no column for the last.
    columns = top if top[0] else top[1:]
    return len(side) > 1 and columns[1:] == side[:-1] and len(body[1].cells) == 2 and all(side)


def _numbers_the_columns(body: list[Row]) -> bool:
    return len(body) == len(body[0].cells) + 1 > 2 and counts_up(body[0].cells)


def counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(k + first) for k in range(len(cells))] for first in (0, 1))


def _is_spaced(source: Source, row: Row) -> bool:
    """Whether blanks separate the cells, so that a label may have been split."""
    text = source.text.split("\n", row.line)[row.line - 1]
    return "\t" not in text.strip() and text.split() == row.cells


def _is_first_label(row: Row, body: list[Row], spaced: bool) -> bool:
    """Whether a line of words is the empty first row of a triangle without its diagonal."""
    if len(row.cells) > 1 and not (spaced and len(row.cells) < min(len(body), 4)):
        return False
    widths = [_trailing_values(other) for other in body]
    last_values = [other.cells[-1].strip("0.,-") for other in body]
    return widths == list(range(1, len(body) + 1)) and 2 * sum(map(bool, last_values)) >= len(body)


def _may_name_columns(row: Row, body: list[Row], spaced: bool) -> bool:
    return len(body) == 1 and not spaced


def _label_lengths(body: list[Row], spaced: bool) -> list[int]:
    """The words of each label: up to the values, and one more for names such as `Site 1`."""
    if not spaced:
        return [1] * len(body)
    lengths = []
    for _, cells in body:
        words = (place for place, cell in enumerate(cells) if place and is_value(cell))
        lengths.append(next(words, len(cells)))
    names = {tuple(row.cells[:length]) for row, length in zip(body, lengths, strict=True)}
    widths = {len(row.cells) - length for row, length in zip(body, lengths, strict=True)}
    if len(names) < len(body) and max(widths) == len(body) + 1:
        return [length + 1 for length in lengths]
    return lengths
