"""The top of a list of pairs: its titles, a line of counts, its header and its row numbers."""

from __future__ import annotations

import string

import numpy as np

from cutprice.io.source import Source
from cutprice.io.table import Table
from cutprice.io.tabular.columns import Columns, has_row_names
from cutprice.io.tabular.extras import (
    MOST_TITLES,
    counts_up,
    mostly_text,
    without_footer,
    without_units,
)
from cutprice.io.tabular.headings import names_ends


def split_list(source: Source, header: str, reader: str) -> Columns:
    """`header` is auto, yes or no. `reader` is the name under which notes offer that option."""
    table = source.table()
    if not len(table):
        raise source.error("the file holds no data", source.last_line)
    width = usual_width(table[min(MOST_TITLES, len(table) // 2) :])
    for _ in range(MOST_TITLES):
        if len(table) < 2:
            break
        line, cells = table[0]
        if header != "no" and _heads_row_names(source, table):
            source.warn(
                f"line {line} has no heading for the first column, which was taken as row names"
                f" (if it is a title, --set input.skip={line})"
            )
            return Columns(source, ["", *cells], table[1:], line)
        if not (
            (header != "no" and _is_count(source, table, width)) or _is_title(source, table, width)
        ):
            break
        table = table[1:]
    line, cells = table[0]
    if header == "yes" or (header == "auto" and _is_header(table, 0)):
        source.note(f"line {line} names the columns: {', '.join(cells)[:60]}")
        if len(table) == 1:
            raise source.error("the file holds no data", source.last_line)
        return Columns(
            source, cells, without_units(source, without_footer(source, table[1:])), line
        )
    if header == "auto" and len(table) > 1 and _stands_apart(table, 0):
        source.note(f"line {line} was read as data; if it is a header, set {reader}.header=yes")
    return Columns(source, [], table)


def usual_width(table: Table) -> int:
    """The commonest width, and the larger one of a tie."""
    counts = np.bincount(table.widths)
    return int(np.flatnonzero(counts == counts.max())[-1])


def starts_with_row_numbers(table: Table) -> bool:
    """Whether the first of three or four unnamed columns is one too many, and counts the rows."""
    width = usual_width(table)
    long = len(table) > 4 or mostly_text(table.column(1))  # and so no matrix with a row cut off
    spare = (width == 4 and long) or (width == 3 and mostly_text(table[:50].column(2)))
    return spare and len(table) > 2 and counts_up(table.column(0))


def _heads_row_names(source: Source, table: Table) -> bool:
    line, cells = table[0]
    if len(cells) < 2 or len(cells) >= table.widths[1] or not _stands_apart(table, 0):
        return False
    quoted = source.text.split("\n", line)[line - 1].strip()
    if not (names_ends(cells) or quoted.count('"') == 2 * len(cells)):
        return False
    named = mostly_text(table[1:50].column(0))
    ends_with_text = len(cells) > 2 or mostly_text(table[1:50].column(2))
    return has_row_names(source, cells, table[1:]) and (ends_with_text or not named)


def _is_count(source: Source, table: Table, width: int) -> bool:
    """Whether the first row is `n m`, `n n m` or one count, as the rows below it bear out."""
    line, cells = table[0]
    if len(cells) > 3 or not all(cell.isdecimal() and len(cell) < 12 for cell in cells):
        return False
    if len(cells) == width == 2 or (len(cells) == 3 and cells[0] != cells[1]):
        return False
    body = table[1 + (len(table) > 2 and _is_header(table, 1)) :]
    n, m = int(cells[0]), int(cells[-1])
    if len(cells) > 1 and len(body) not in (m, 2 * m):
        return False
    nodes = len({*body.column(0), *body.column(1)})
    if len(cells) == width:
        if fits := n == nodes > 3 and m == len(body):
            source.warn(f"line {line} taken as the counts; header=no reads it as data")
    elif fits := n >= nodes if len(cells) > 1 else n in (nodes, len(body)):
        source.note(f"line {line} taken as a count")
    return fits


def _stands_apart(table: Table, row: int) -> bool:
    """Whether the row is unlike a pair: it starts with text that names nothing further down."""
    cells, later = table[row].cells, table[row + 1 :]
    numeric = list(map(table.is_number, cells))
    if any(numeric[:2]) and len(cells) - sum(numeric) < 2:
        return False
    if numeric == [False, False, True] and not all(map(table.is_number, later[-20:].column(0))):
        return False
    words = {cell for cell in cells[:2] if cell and not table.is_number(cell)}
    return words.isdisjoint(later.column(0)) and words.isdisjoint(later.column(1))


def _is_title(source: Source, table: Table, width: int) -> bool:
    line, cells = table[0]
    if (names_ends(cells) and len(cells) >= width) or not _stands_apart(table, 0):
        return False
    if (
        len(cells) != width
        or (len(table) > 2 and _is_header(table, 1))
        or (any(map(table.is_number, cells)) and _is_header(table, 0))
    ):
        source.note(f"line {line} taken as a title: {' '.join(cells)[:40]!r}")
        return True
    return False


def _is_header(table: Table, row: int) -> bool:
    """Known names make a header, and so does text above a column of numbers."""
    cells, below = table[row].cells, table[row + 1 : row + 21]
    if names_ends(cells):
        # But v1 and v2 are nodes if there is a v3.
        stems = {cell.rstrip(string.digits) for cell in cells if cell[-1:].isdigit()} - {""}
        plausible = stems.isdisjoint(label.rstrip(string.digits) for label in below.column(0))
    else:
        plausible = len(below) > 0 and any(
            not table.is_number(cell) and all(map(table.is_number, below.column(column)))
            for column, cell in enumerate(cells)
        )
    return plausible and _stands_apart(table, row)


def find_pair_header(head: Table) -> int | None:
    """The row that names the ends of pairs. A matrix of `Stop 1`, `Stop 2` has none such."""
    top = Columns.find_header(head, names_ends)
    if top is None or len(set(head[top].cells) & set(head[top + 1 :].column(0))) > 1:
        return None
    return top
