"""The rows and columns that people add to a table: titles, totals, remarks and attributes."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Sequence

from cutprice.ground.errors import InputError
from cutprice.io.numerals import NO_VALUE, is_number
from cutprice.io.reading import Reading, listed
from cutprice.io.table import Row, Table
from cutprice.io.tabular.headings import DESCRIPTIVE, headed, match_names, means

MOST_TITLES = 8
_SAMPLE_ROWS = 50


def is_value(cell: str) -> bool:
    """A number, or a mark for none."""
    return cell in NO_VALUE or is_number(cell)


def mostly_text(cells: Sequence[str]) -> bool:
    """A few words would be slips in a column of numbers."""
    return 2 * sum(not is_value(cell) for cell in cells) > len(cells)


def holds_remarks(cells: Iterable[str]) -> bool:
    """Words and no number. Marks such as NA, x or a dash are no words."""
    words = set()
    for cell in cells:
        if is_number(cell):
            return False
        words.add(cell)
    return any(word not in NO_VALUE and word not in ("x", "X") for word in words)


def counts_up(cells: Sequence[str]) -> bool:
    first = 0 if cells and cells[0] == "0" else 1
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def is_extra(reading: Reading, name: str, *roles: str) -> bool:
    """Whether a row or column is to be left out: for its role, unless the user says otherwise."""
    options = reading.options
    if _is_among(name, options.ignore):
        return True
    return means(name, *roles) and not _is_among(name, options.keep)


def spare_roles(names: Sequence[str]) -> tuple[str, ...]:
    """The roles of extras among these names. An x or a y alone is no coordinate."""
    return (*DESCRIPTIVE, "x", "y") if headed(names, "x") and headed(names, "y") else DESCRIPTIVE


def report_extras(reading: Reading, noun: str, names: Sequence[str], numeric: bool = True) -> None:
    """Say which rows or columns were left out. Leaving out numbers bears on the meaning."""
    if not names:
        return
    text = f"ignored the {noun}{'s' * (len(names) > 1)} {listed(names)}"
    if numeric and not all(_is_among(name, reading.options.ignore) for name in names):
        reading.warn(f"{text} (--set input.keep=NAME keeps one)")
    else:
        reading.note(text)


def adds_up(table: Table, row: int, columns: Iterable[int]) -> bool:
    """Whether a row holds the sum or the mean of the other rows in one of the columns."""
    for column in columns:
        cells = [cell if is_number(cell) else "0" for cell in table.column(column)]
        with contextlib.suppress(InputError):
            values = table.parse(cells, 0, "").tolist()
            own, total = values.pop(row), sum(values)
            if own and any(math.isclose(own * k, total, rel_tol=0.01) for k in (1, len(values))):
                return True
    return False


def without_footer(reading: Reading, table: Table) -> Table:
    """Drop the lines of prose at the end: one cell of several words, below rows of several."""
    end = len(table)
    while end > 2 and table.widths[end - 1] == 1 and " " in table[end - 1].cells[0]:
        end -= 1
    if end == len(table) or table.widths[:end][-2:].min() < 3:
        return table
    reading.note(f"line {table.lines[end]} taken as a footer: {table[end].cells[0][:40]!r}")
    return table[:end]


def without_units(reading: Reading, body: Table) -> Table:
    """Drop a row below the header that has no label, and words only above numbers."""
    if len(body) < 2 or any(map(is_number, body[0].cells)) or not is_value(body[0].cells[0]):
        return body
    (line, units), below = body[0], body[1].cells
    if not all(is_value(unit) or is_number(cell) for unit, cell in zip(units, below, strict=False)):
        return body
    reading.note(f"line {line} taken as the units of the columns")
    return body[1:]


def trim_square(reading: Reading, table: Table) -> tuple[Table, bool]:
    """A square or triangular table without its extras, and whether its first row names the rest.

    Where the header names the rows, a column or row that has no partner is an extra if its name or
    its content says so. One that may as well be the trace of a lost row stays, to be refused.
    """
    table = _joined_pages(table)
    found = _find_header(table)
    if found is None:
        return _trim_unmatched(reading, without_footer(reading, table)), False
    top, side = found
    if top:
        reading.note(f"line {table.lines[0]} taken as a title")
    header, body = table[top], without_units(reading, table[top + 1 :])
    labels, names = body.column(side), header.cells
    if side == 0 and _lacks_corner(names, labels, body):
        names = ["", *names]
    rows_of = match_names(names, labels)
    rows_of[side : side + 1] = [None]
    matched = set(rows_of)
    last = len(body) - 1
    if rows_of[-1] == last and is_extra(reading, labels[last], "total"):
        totals = [column for column in range(len(names) - 1) if adds_up(body, last, [column])]
        if 2 * len(totals) >= last:
            rows_of[-1], matched = None, matched - {last}

    roles = spare_roles([name for name, row in zip(names, rows_of, strict=False) if row is None])

    def is_spare(name: str, partnered: bool) -> bool:
        return is_extra(reading, name, *(() if partnered else roles))

    rows = [
        row
        for row, label in enumerate(labels)
        if is_spare(label, row in matched)
        or (row not in matched and row and not any(map(is_number, body[row].cells[side + 1 :])))
    ]
    report_extras(reading, "row", [labels[row] or " ".join(body[row].cells) for row in rows])
    body = body.without(rows)
    columns: list[int] = []
    if not _has_split_labels(body, side):
        names = names + [""] * (int(body.widths.max(initial=0)) - len(names))
        unpartnered = {k for k in range(len(names)) if k >= len(rows_of) or rows_of[k] is None}
        remarks = [
            k
            for k in sorted(unpartnered - {side})
            if holds_remarks(cells := body.column(k)) or not (any(cells) or names[k])
        ]
        columns = [
            k
            for k, name in enumerate(names)
            if k != side
            and k not in remarks
            and (k < side == len(unpartnered) - 1 or is_spare(name, k not in unpartnered))
        ]
        report_extras(reading, "column", [names[k] for k in columns])
        report_extras(reading, "column", [names[k] for k in remarks if names[k]], numeric=False)
        columns += remarks
    if not (columns or side) and len(body) == len(table) - top - 1:
        return table[top:], True
    order = [side, *(k for k in range(len(names)) if k != side and k not in columns)]
    whole = table.with_rows([Row(header.line, names), *body.written()])
    return (whole.with_columns(order) if columns or side else whole), True


def _is_among(name: str, names: str) -> bool:
    wanted = {word.strip().casefold() for word in (names, *names.split(","))}
    return names != "none" and name.casefold() in wanted


def _find_header(table: Table) -> tuple[int, int] | None:
    """The row near the top whose words name most of the other rows, and their column."""
    best, found = 1, None
    for top in range(min(MOST_TITLES + 1, len(table) - 2)):
        cells, below = table[top].cells, table[top + 1 : top + 1 + _SAMPLE_ROWS]
        if is_value(cells[0]) and cells[0] and all(map(is_value, cells)):
            break
        if not mostly_text(cells[1:]) and (
            (is_value(cells[0]) and cells[0]) or not _numbered(below)
        ):
            continue
        for side in dict.fromkeys((0, 1, 2, len(cells) - 1, len(cells))):
            labels = below.column(side)
            if (side and not mostly_text(labels)) or len(set(labels)) < 0.8 * len(labels):
                continue
            places = match_names(cells, labels)
            count = len(set(places) - {None})
            if count >= best + (side > 0 or not found) and 2 * count >= min(len(below), len(cells)):
                best, found = count, (top, side)
    if found and not mostly_text(table[found[0]].cells[1:]):
        # Numbers on top and at the side are labels for certain only beside a named extra.
        names = table[found[0]].cells[1:] + table[found[0] + 1 :].column(0)
        return found if any(means(name, *DESCRIPTIVE) for name in names) else None
    return found


def _numbered(table: Table) -> bool:
    return not mostly_text(table.column(0))


def _lacks_corner(names: list[str], labels: list[str], body: Table) -> bool:
    if names[0] in names[1:] or not names[0]:
        return False
    if match_names(names[:1], labels) != [None]:
        return True
    return body.widths.max() == len(names) + 1 and not holds_remarks(body.column(len(names)))


def _has_split_labels(body: Table, side: int) -> bool:
    """Blanks as the delimiter split `New York`, so that the columns do not line up."""
    return body.delimiter == " " and side == 0 and not all(map(is_value, body.column(1)))


def _trim_unmatched(reading: Reading, table: Table) -> Table:
    """Without names on both sides, only a last row of totals and last columns can be extras."""
    if len(table) > 2 and is_extra(reading, table[-1].cells[0], "total"):
        report_extras(reading, "row", table[-1].cells[:1])
        table = table[:-1]
    head = table[: MOST_TITLES + 1]
    top = next((k for k, row in enumerate(head) if any(map(is_number, row.cells))), None)
    if top is None or len(body := table[top:]) < 2:
        return table
    width = full = int(body.widths.max())
    names = table[top - 1].cells if top and table.widths[top - 1] == width else [""] * width
    labelled = mostly_text(body.column(0))
    while width > len(body) + labelled and (labelled or top):
        if not (
            is_extra(reading, names[width - 1], *DESCRIPTIVE)
            or holds_remarks(body.column(width - 1))
        ):
            break
        width -= 1
    if width == full or (
        not labelled and holds_remarks(body.column(full - 1)) and not means(names[-1], "attribute")
    ):
        return table  # words at the end of unlabelled rows are their labels
    report_extras(reading, "column", [names[k] or str(k + 1) for k in range(width, full)])
    return table.with_columns(range(width))


def _joined_pages(table: Table) -> Table:
    """R and pandas print a wide table in blocks of columns, each with all the rows."""
    if (
        table.delimiter != " "
        or len(table) < 6
        or (is_value(table[1].cells[0]) and table.widths[1] > table.widths[0] + 1)
    ):
        return table
    side = table.column(0)
    period = side.index(side[1], 2) - 1 if side[1] in side[2:] else 0
    if period < 3 or len(table) % period or len(set(side[1:period])) < period - 1:
        return table
    pages = [table[start : start + period] for start in range(0, len(table), period)]
    header = [name for page in pages for name in page[0].cells if name != "\\"]
    if any(page.column(0)[1:] != side[1:period] for page in pages) or len(header) != period - 1:
        return table
    rows = [
        Row(int(table.lines[row]), [side[row], *(c for page in pages for c in page[row].cells[1:])])
        for row in range(1, period)
    ]
    return table.with_rows([Row(int(table.lines[0]), header), *rows])
