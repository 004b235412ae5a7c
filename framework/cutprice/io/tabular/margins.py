"""Telling the titles, the header and the row labels of a square or a triangle from its values."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

from cutprice.io.numerals import NO_VALUE
from cutprice.io.reading import listed
from cutprice.io.source import Source
from cutprice.io.table import Row, Table
from cutprice.io.tabular.extras import counts_up, is_value, trim_square
from cutprice.io.tabular.headings import match_names

_COUNT = re.compile(r"\+?\d{1,18}(?:[.,]0+)?", re.ASCII)


class Margins(NamedTuple):
    """`rows` holds each row's line, its label or "", and its other cells.

    `counted` is a line that announces the size. `doubtful` says that the labels could be the values
    around an empty diagonal.
    """

    table: Table
    titles: list[Row]
    counted: Row | None
    header: Row | None
    rows: list[tuple[int, str, list[str]]]
    labelled: bool = False
    doubtful: bool = False

    def names(self) -> list[str]:
        """The header, with the words that spell a row's label joined again."""
        cells = self.header.cells if self.header else []
        known = {name for _, name, _ in self.rows}
        longest = max(len(name.split()) for name in known)
        joined, place = [], 0
        while place < len(cells):
            spans = (
                k for k in range(longest, 1, -1) if " ".join(cells[place : place + k]) in known
            )
            span = next(spans, 1)
            joined.append(" ".join(cells[place : place + span]))
            place += span
        return joined

    def unpartnered(self) -> str:
        """The end of an error message: the columns that have no row, or else the reverse."""
        names, labels = self.names(), [name for _, name, _ in self.rows]
        rows = match_names(names, labels)
        columns = [name for name, row in zip(names[1:], rows[1:], strict=True) if row is None]
        alone = columns or [label for row, label in enumerate(labels) if row not in rows]
        if not alone or set(rows) <= {None}:
            return ""
        noun = "row" if columns else "column"
        return f"; there is no {noun} for {listed(alone)} (--set input.ignore=NAME leaves one out)"

    @property
    def size(self) -> int | None:
        return int(re.split("[.,]", self.counted.cells[0])[0]) if self.counted else None

    def require_count(self, source: Source, n: int) -> None:
        if self.counted and self.size != n:
            cause = f"{self.size:,} rows are announced, but the matrix has {n:,}"
            raise source.error(cause, self.counted.line)

    @property
    def is_triangle(self) -> bool:
        """Whether each row has one value more than the last, or one less."""
        rows = [cells for _, _, cells in self.rows]
        steps = {len(after) - len(before) for before, after in itertools.pairwise(rows)}
        if steps == {1} or steps == {-1}:
            return min(map(len, rows)) <= 1 or len(rows) > 40  # the head of a long table
        return len(rows) > 1 and all(row and not any(row[:k]) for k, row in enumerate(rows))


def split_margins(source: Source, table: Table, labels: str = "auto") -> Margins:
    """`labels` says whether numbers that the first row and the first column share are labels."""
    count, table = _without_count(table)
    table, has_header = trim_square(source, table)
    rows = list(table)
    match [row.cells for row in rows[-2:]]:
        case [[*_, mark, there], [*_, back, same]] if (
            mark == same and is_value(there) and is_value(back)
        ):
            # Two rows are too few to outvote a word on their diagonal.
            sides = rows[-2].cells[:-2] + rows[-1].cells[:-2]
            if len(sides) in (0, 2) and not any(map(is_value, (mark, *sides))):
                rows[-2].cells[-2] = rows[-1].cells[-1] = "-"
    top = int(has_header)
    while not has_header and top < len(rows) and _is_heading(rows[top : top + 2]):
        top += 1
    above, body = rows[:top], rows[top:]
    if not body:
        return Margins(table, above, count, None, [])
    labelled = has_header
    if not has_header:
        above, body, labelled = _find_labels(above, body, labels != "no")
    spaced = table.delimiter == " " and _is_unquoted(source, body[-1])
    if labelled and above and not has_header and _is_first_label(above[-1], body, spaced):
        above, body = above[:-1], [above[-1], *body]
    header = None
    if above and (len(above[-1].cells) > 1 or (len(body) == 1 and table.delimiter != " ")):
        *above, header = above
    if above:
        source.note(f"line {above[0].line} taken as a title: {' '.join(above[0].cells)[:40]!r}")
    lengths = _label_lengths(body, spaced) if labelled else [0] * len(body)
    split = [
        (line, " ".join(cells[:length]), cells[length:])
        for (line, cells), length in zip(body, lengths, strict=True)
    ]
    doubtful = labels == "auto" and header is not None and _may_be_values(header, split)
    return Margins(table, above, count, header, split, labelled, doubtful)


def _without_count(table: Table) -> tuple[Row | None, Table]:
    """A lone whole number above the rows is their count, unless a triangle starts with it."""
    top = next((k for k, row in enumerate(table[:9]) if is_value(row.cells[0])), len(table))
    widths = table.widths[top : top + 3].tolist()
    if len(widths) < 2 or widths[0] != 1 or not _COUNT.fullmatch(table[top].cells[0]):
        return None, table
    if widths in ([1, 2], [1, 2, 3]) and is_value(table[top + 1].cells[0]):
        return None, table
    if any(len(row.cells) > 1 and is_value(row.cells[-1]) for row in table[:top]):
        return None, table  # the last row of a labelled triangle
    return table[top], table.without([top])


def _find_labels(
    above: list[Row], body: list[Row], numbers: bool
) -> tuple[list[Row], list[Row], bool]:
    """Move a header of numbers up and the labels to the front, and say whether there are any."""
    if len(body) > 1 and all(map(_has_label_last, body)):
        body = list(map(_with_label_first, body))
        if above and len(above[-1].cells) == len(body[0].cells):
            above[-1] = _with_label_first(above[-1])
    numbered_rows = numbers and _lists_first_column(body)
    if numbered_rows or _numbers_the_columns(body):
        above, body = [*above, body[0]], body[1:]
    side = [row.cells[0] for row in body]
    labelled = numbered_rows or 2 * sum(not is_value(cell) for cell in side) > len(body)
    if not labelled and above and len(body) > 1 and len(body[0].cells) == len(body) + 1:
        # Names on top and numbers at the side, as R and pandas write a frame.
        labelled = counts_up(side) or not above[-1].cells[0]
    if not labelled and all(len(row.cells) == len(body) + 1 for row in body):
        labelled = len(body) > 2 and _labels_zero_diagonal(side, body, 1)
    return above, body, labelled


def _labels_zero_diagonal(labels: list[str], rows: list[Row], shift: int) -> bool:
    """Whether different whole numbers stand beside a square that has nothing on its diagonal."""
    diagonal = ("".join(cells[k + shift : k + shift + 1]) for k, (_, cells) in enumerate(rows))
    whole = len(set(labels)) == len(labels) and all(map(str.isdecimal, labels))
    return whole and all(cell in NO_VALUE or not cell.strip("0.,") for cell in diagonal)


def _may_be_values(header: Row, rows: list[tuple[int, str, list[str]]]) -> bool:
    names, diagonal = [name for _, name, _ in rows], [header.cells[0], *rows[0][2][:1]]
    return all(map(is_value, names)) and not counts_up(names) and NO_VALUE.issuperset(diagonal)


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
    if has_corner and top[0] and body[1].cells[1:2] == top[:1]:
        return False  # the corner is a mark that fills the diagonal
    if has_corner:
        return not top[0] or is_value(side[0]) or not all(map(is_value, top[1:]))
    if sorted(top) == sorted(side):
        return max(len(row.cells) for row in body[1:]) == len(side) + 1
    # A triangle without its diagonal has no row for the first point, and no column for the last.
    columns = top if top[0] else top[1:]
    return len(side) > 1 and columns[1:] == side[:-1] and len(body[1].cells) == 2 and all(side)


def _numbers_the_columns(body: list[Row]) -> bool:
    top = body[0].cells
    if len(body) == len(top) > 2 and not is_value(body[1].cells[0]):
        return counts_up(top[1:]) and len(body[1].cells) == len(top)
    if len(body) != len(top) + 1 or len(top) < 2:
        return False
    is_square = len(top) > 3 and len(body[1].cells) == len(top)
    return counts_up(top) or (is_square and _labels_zero_diagonal(top, body[1:], 0))


def _is_unquoted(source: Source, row: Row) -> bool:
    """Whether a label may have been split at its blanks."""
    text = source.text.split("\n", row.line)[row.line - 1]
    return "\t" not in text.strip() and text.split() == row.cells


def _is_first_label(row: Row, body: list[Row], spaced: bool) -> bool:
    """Whether a line of words is the empty first row of a triangle without its diagonal."""
    if len(row.cells) > 1 and not (spaced and len(row.cells) < min(len(body), 4)):
        return False
    widths = [_trailing_values(other) for other in body]
    last_values = [other.cells[-1].strip("0.,-") for other in body]
    return widths == list(range(1, len(body) + 1)) and 2 * sum(map(bool, last_values)) >= len(body)


def _label_lengths(body: list[Row], spaced: bool) -> list[int]:
    """The words of each label: up to the values, and one more for names such as `Site 1`."""
    if not spaced or all(len(row.cells) == len(body) + 1 for row in body):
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
