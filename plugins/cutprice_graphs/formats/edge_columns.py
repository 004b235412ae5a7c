"""The top of an edge list: its titles, its header, and which column holds what."""

from __future__ import annotations

import re
import string

import numpy as np

from cutprice.io import Source, Table

_NODE = "(node|vertex|city|point|person|id|name|label|index)"
_TAIL = re.compile(
    rf"{_NODE}?(source|src|from|tail|origin|start|first|von|de){_NODE}*|{_NODE}?[ui]"
    rf"|({_NODE}+|[vn]|end)[1a]"
)
_HEAD = re.compile(
    rf"{_NODE}?(target|tgt|dst|dest|destination|to|head|end|sink|second|nach|vers){_NODE}*"
    rf"|{_NODE}?[vj]|({_NODE}+|[vn]|end)[2b]"
)
_WEIGHTS = (
    re.compile(r"(edge)?(weights?|w|wt|wij|gewicht|poids|peso)"),
    re.compile(r"(edge)?(weight|value|cost|length|dist|capacity|strength|coupling|count).*"),
)
_MOST_TITLES = 8


def split_header(source: Source, table: Table, header: str) -> tuple[list[str] | None, Table]:
    """The column names, if there are any, and the rows of edges."""
    width = _usual_width(table[min(_MOST_TITLES, len(table) // 2) :])
    top = 0
    while top < min(_MOST_TITLES, len(table) - 1) and _is_title(table, top, width):
        source.note(
            f"line {table.lines[top]} taken as a title: {' '.join(table[top].cells)[:40]!r}"
        )
        top += 1
    table = table[top:]
    line, cells = table[0]
    if header == "yes" or (header == "auto" and _is_header(table, 0)):
        source.note(f"line {line} names the columns: {', '.join(cells)[:60]}")
        return cells, table[1:]
    if header == "auto" and len(table) > 1 and _stands_apart(table, 0):
        source.note(f"line {line} was read as an edge; if it is a header, set edge-list.header=yes")
    return None, table


def find_columns(
    source: Source, names: list[str] | None, body: Table, wanted: str
) -> tuple[int, int, int | None]:
    """The columns of the two nodes and of the weight."""
    width = len(names) if names else _usual_width(body)
    if wanted != "auto":
        chosen = [_named_column(source, names, width, word.strip()) for word in wanted.split(",")]
        if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
            raise source.error("edge-list.columns takes two or three different columns")
        return chosen[0], chosen[1], chosen[2] if len(chosen) == 3 else None
    if names:
        body[body.widths > width].require_width(width, f"the header's {width} columns")
    else:
        what = "two nodes" if width <= 2 else f"{width} values like the other rows"
        body.require_width(max(width, 2), what)
    filled = [
        c for c in range(width) if (not names or names[c]) and (width < 3 or any(body.column(c)))
    ]
    tail, head, weight = _recognise(names or [])
    if tail is None or head is None:
        others = [column for column in filled if column != weight]
        if not 2 <= len(others) <= 2 + (weight is None):
            raise source.error(
                f"found {len(filled)} columns where an edge has two nodes and perhaps a weight; "
                "choose them with --set edge-list.columns=1,2,3, or check input.delimiter",
                body.lines[0],
            )
        tail, head = others[:2]
    spare = [column for column in filled if column not in (tail, head, weight)]
    if not names:
        if len(filled) < width:
            source.note(f"ignored the empty column {min(set(range(width)) - set(filled)) + 1}")
        return tail, head, spare[0] if spare else None
    numeric = [
        c for c in spare if any(map(body.is_number, body[:20].column(c))) and _key(names[c]) != "id"
    ]
    if weight is None and len(numeric) > 1:
        offer = " or ".join(repr(names[column]) for column in numeric)
        cause = f"the weight may be {offer}; choose with --set edge-list.columns=FROM,TO,WEIGHT"
        raise source.error(cause, body.lines[0])
    if weight is None and numeric:
        weight = numeric[0]
        source.note(f"the column {names[weight]!r} gives the weights (see edge-list.columns)")
    if ignored := [repr(names[column]) for column in spare if column != weight]:
        source.note(f"ignored the columns {', '.join(ignored)}")
    return tail, head, weight


def _usual_width(table: Table) -> int:
    """The commonest width, and the larger one of a tie."""
    counts = np.bincount(table.widths)
    return int(np.flatnonzero(counts == counts.max())[-1])


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _recognise(names: list[str]) -> tuple[int | None, int | None, int | None]:
    keys = [_key(name) for name in names]

    def first(*patterns: re.Pattern[str]) -> int | None:
        hits = (i for pattern in patterns for i, key in enumerate(keys) if pattern.fullmatch(key))
        return next(hits, None)

    return first(_TAIL), first(_HEAD), first(*_WEIGHTS)


def _named_column(source: Source, names: list[str] | None, width: int, word: str) -> int:
    folded = [name.casefold() for name in names or ()]
    if word.casefold() in folded:
        return folded.index(word.casefold())
    if word.isdecimal() and 1 <= int(word) <= width:
        return int(word) - 1
    raise source.error(f"there is no column {word!r}; there are {', '.join(names or ()) or width}")


def _stands_apart(table: Table, row: int) -> bool:
    """Whether the row is unlike an edge: it starts with text that names no node further down."""
    cells, later = table[row].cells, table[row + 1 :]
    numeric = list(map(table.is_number, cells))
    if any(numeric[:2]) and len(cells) - sum(numeric) < 2:
        return False
    if numeric == [False, False, True] and not all(map(table.is_number, later[-20:].column(0))):
        return False
    words = {cell for cell in cells[:2] if cell and not table.is_number(cell)}
    return words.isdisjoint(later.column(0)) and words.isdisjoint(later.column(1))


def _is_title(table: Table, row: int, width: int) -> bool:
    if not _stands_apart(table, row):
        return False
    if names_ends(table[row].cells) and table.widths[row] >= width:
        return False
    if table.widths[row] != width or (row + 2 < len(table) and _is_header(table, row + 1)):
        return True
    return any(map(table.is_number, table[row].cells)) and _is_header(table, row)


def names_ends(cells: list[str]) -> bool:
    return None not in _recognise(cells)[:2]


def _is_header(table: Table, row: int) -> bool:
    """Known names make a header, and so does text above a column of numbers."""
    cells = table[row].cells
    if not _stands_apart(table, row):
        return False
    below = table[row + 1 : row + 21]
    if names_ends(cells):
        # But v1 and v2 are nodes if there is a v3.
        stems = {cell.rstrip(string.digits) for cell in cells if cell[-1:].isdigit()} - {""}
        return stems.isdisjoint(label.rstrip(string.digits) for label in below.column(0))
    return len(below) > 0 and any(
        not table.is_number(cell) and all(map(table.is_number, below.column(column)))
        for column, cell in enumerate(cells)
    )
