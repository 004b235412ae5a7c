"""PHYLIP's distance matrices."""

from __future__ import annotations

import contextlib

import numpy as np

import cutprice
from cutprice.io import Row, Source, Table
from cutprice.io.tabular import Grid, Record, assemble, fitting_layout, is_value
from cutprice_l1.distances import require_size

NAME_WIDTH = 10


class Phylip(cutprice.Reader):
    """The number of taxa, then a name and distances for each; square or triangular."""

    name = "phylip"
    reads = "l1"
    by_shape = True

    def detect(self, source: Source) -> float:
        head = _from_count(source.head(words=False))
        if len(head) < 2 or head.widths[0] != 1 or not head[0].cells[0].isdecimal():
            return 0.0
        count, first, rows = head[0].cells[0], head[1].cells, head[1:]
        if not first[0] or (
            len(rows) > 2
            and set(rows[1:3].column(0)) <= set(first)
            and not any(map(is_value, first))
        ):
            return 0.0  # a table's header
        if not is_value(first[0]):
            return 0.92
        # Numbers as names: a bare matrix under its count has a cell less, or a diagonal of zeros.
        if len(first) > 3 and str(len(first) - 1) == count and len(set(rows.widths.tolist())) == 1:
            return 0.92
        if len(count) > 4 or len(rows) < min(int(count), 40) or int(count) < 3:
            return 0.0
        texts = source.text.split("\n", int(rows.lines[-1]))
        if len(rows) > int(count):  # rows wrap, and then their further lines are indented
            rows = rows[np.array([not texts[line - 1][:1].isspace() for line in rows.lines])]
            padded = all(
                texts[line - 1][NAME_WIDTH - 1 : NAME_WIDTH + 1].strip() == ""
                for line in rows.lines
            )
            return 0.92 * (len(rows) > 2 and padded and len(rows) < len(head) - 1)
        names, lasts = rows.column(0), [cells[-1] for _, cells in rows]
        if len(set(names)) < len(names) or not all(name.isdecimal() for name in names):
            return 0.0
        widths, n = (rows.widths - 1).tolist(), int(count)
        layout, fits = fitting_layout(widths, n)
        return 0.92 * (fits and not (layout == "strictly lower" and len(set(lasts)) == 1))

    def read(self, source: Source) -> Grid:
        table = _from_count(source.table())
        if not len(table):
            raise source.error("expected the number of taxa", source.last_line)
        table[:1].require_width(1, "the number of taxa")
        n = int(table[:1].integers(0, "the number of taxa", low=1)[0])
        require_size(n, lambda cause: source.error(cause, table.lines[0]))
        rows = list(table[1:])
        # Names end at the first number, or else have exactly ten characters.
        try:
            return _read(source, table, n, rows, _named_by_words(rows, n))
        except cutprice.InputError:
            with contextlib.suppress(cutprice.InputError):
                return _read(source, table, n, rows, _named_by_width(source, rows))
            raise


def _from_count(table: Table) -> Table:
    """Without titles, and without the tab that Mash puts before the count."""
    if len(table) > 1 and table[0].cells[:-1] == [""]:
        return table.with_rows([(table[0].line, table[0].cells[1:]), *table[1:]])
    return table.from_first_numbers()


Split = list[tuple[str, list[str]]]


def _named_by_words(rows: list[Row], n: int) -> Split:
    """Each line's name, which is empty where it continues a row, and its values."""
    split = []
    for _, cells in rows:
        if is_value(cells[0]) and len(rows) > n:
            split.append(("", cells))
            continue
        words = next((k for k in range(1, len(cells)) if is_value(cells[k])), len(cells))
        split.append((" ".join(cells[:words]), cells[words:]))
    return split


def _named_by_width(source: Source, rows: list[Row]) -> Split:
    texts = source.text.split("\n")
    return [
        ("", cells)
        if text[:1].isspace()
        else (text[:NAME_WIDTH].strip(), text[NAME_WIDTH:].split())
        for text, cells in ((texts[line - 1], cells) for line, cells in rows)
    ]


def _read(source: Source, table: Table, n: int, rows: list[Row], split: Split) -> Grid:
    records: list[Record] = []
    for (line, _), (name, cells) in zip(rows, split, strict=True):
        record = Record.of(table, line, name, cells)
        if name or not records:
            records.append(record)
        else:
            records[-1] = records[-1].continued(record)
    if len(records) != n:
        line = records[n].line if len(records) > n else source.last_line
        raise source.error(f"{n} taxa are announced, but there are {len(records)} rows", line)
    layout, _ = fitting_layout([len(record.values) for record in records], n)
    return assemble(source, records, layout)
