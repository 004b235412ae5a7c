"""PHYLIP's distance matrices."""

from __future__ import annotations

import contextlib

import cutprice
from cutprice.io import Row, Source, Table
from cutprice_l1.distances import require_size
from cutprice_l1.readers.grid import Cells, Record, assemble, fitting_layout
from cutprice_l1.readers.headings import is_value

NAME_WIDTH = 10


class Phylip(cutprice.Reader):
    """The number of taxa, then a name and distances for each; square or triangular."""

    name = "phylip"
    reads = "l1"

    def detect(self, source: Source) -> float:
        head = source.head(words=False).from_first_numbers()
        if len(head) < 2 or head.widths[0] != 1 or not head[0].cells[0].isdecimal():
            return 0.0
        first = head[1].cells
        if not is_value(first[0]):
            return 0.92
        # Numbers as names: a bare square under its count has one cell less in a row.
        count = head[0].cells[0]
        return 0.92 if len(first) > 3 and str(len(first) - 1) == count else 0.0

    def read(self, source: Source) -> Cells:
        table = source.table().from_first_numbers()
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


def _read(source: Source, table: Table, n: int, rows: list[Row], split: Split) -> Cells:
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
