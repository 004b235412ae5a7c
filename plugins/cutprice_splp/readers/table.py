"""The readers of tables. What the rows and columns mean is settled when the problem loads them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import cutprice
from cutprice.io import Source, Table
from cutprice.io.tabular import Columns, has_coordinates, headed, is_value


class SiteTable(NamedTuple):
    """A table with a row per site, or with `pairs` a row per pair; and what the user said of it."""

    columns: Columns
    pairs: bool = False
    reader: str = "cost-table"
    fixed_column: str = "auto"
    site_column: str = "auto"

    def find_fixed(self) -> int:
        names = self.columns.names
        found = fixed_columns(names, self.fixed_column)
        if not found:
            raise self.columns.error(no_fixed_column(self.fixed_column, self.reader))
        if len(found) > 1:
            raise self.columns.error(
                f"both '{names[found[0]]}' and '{names[found[1]]}' could hold the fixed costs;"
                f" --set {self.reader}.fixed_column=HEADING names one"
            )
        return found[0]

    def find_labels(self, taken: Sequence[int]) -> int | None:
        if self.site_column == "auto":
            return self.columns.label_column(taken)
        if self.site_column == "none":
            return None
        if (column := self.columns.named(self.site_column)) in taken:
            raise self.columns.error(f"no column of labels is headed '{self.site_column}'")
        return column


def fixed_columns(headings: Sequence[str], wanted: str) -> list[int]:
    if wanted == "auto":
        return headed(headings, "fixed")
    return [k for k, heading in enumerate(headings) if heading.casefold() == wanted.casefold()]


def no_fixed_column(wanted: str, reader: str) -> str:
    return (
        f"no column is headed '{'fixed' if wanted == 'auto' else wanted}';"
        f" --set {reader}.fixed_column=HEADING names the column of fixed costs"
    )


def pair_columns(names: Sequence[str], body: Table) -> tuple[int, int] | None:
    """The columns of the site and the client, if a table has a row for each pair."""
    body = body[:200]

    def repeats(column: int) -> bool:
        return len(set(body.column(column))) < len(body)

    sites = headed(names, "site") or headed(names, "origin")
    clients = headed(names, "client") or headed(names, "destination")
    worded = [k for k in range(min(len(names), 12)) if not any(map(is_value, body.column(k)))]
    named = bool(sites and clients)
    sites = [k for k in sites if k in worded] or sites or [k for k in worded if k not in clients]
    clients = (
        [k for k in clients if k in worded] or clients or [k for k in worded if k not in sites[:1]]
    )
    if not (sites and clients):
        return None
    site, client = sites[0], clients[0]
    leading = named and {site, client} == {0, 1}
    if not ({site, client} <= {*worded} or leading or headed(names, "measure")):
        return None
    if named and (client in worded or repeats(site)) and headed(names, "measure"):
        return site, client
    distinct = len(set(zip(body.column(site), body.column(client), strict=True))) == len(body)
    return (site, client) if distinct and repeats(site) and (named or repeats(client)) else None


class _TableReader(cutprice.Reader):
    reads = "splp"
    by_shape = True
    fixed_column = cutprice.Option("auto", "The heading of the column of fixed costs.")

    def is_header(self, cells: Sequence[str]) -> bool:
        return bool(fixed_columns(cells, self.fixed_column))

    def columns(self, source: Source) -> Columns:
        table = Columns.under_header(source, self.is_header)
        if table and not _is_transposed(source, table):
            return table
        rows = source.table().without_titles()
        for line, cells in rows[1:]:
            if self.is_header(cells[:1]):
                cause = "the fixed costs must be a column under the header, with a row per site"
                raise source.error(f"{cause}; transpose the table, or --set input.skip=LINES", line)
        cause = no_fixed_column(self.fixed_column, self.name)
        raise source.error(cause, rows.lines[0] if len(rows) else 1)


def _is_transposed(source: Source, table: Columns) -> bool:
    """Whether the header that was found is a row of fixed costs, below the names of the sites."""
    above = source.table(last_line=(table.line or 1) - 1)
    wide = len(above) and above.widths.max() >= len(table.names)
    return bool(wide) and all(map(is_value, table.names[1:]))


class CostTable(_TableReader):
    """CSV or .xlsx: a row per site, with its fixed cost, and coordinates or a cost per client."""

    name = "cost-table"
    site_column = cutprice.Option("auto", "The heading of the column of site labels, or none.")

    def detect(self, source: Source) -> float:
        rows = [row.cells for row in source.head(words=False)]
        if self.fixed_column != "auto":
            return 1.0
        labelled = [cells for cells in rows if len(cells) > 2 and not Table.is_number(cells[0])]
        even = len({len(cells) for cells in rows}) == 1
        for cells, below in itertools.pairwise(rows):
            # Above the counts of a library's format, such words are a title.
            is_title = len(below) <= 3 and all(map(Table.is_number, below))
            if (
                len(cells) > 1
                and self.is_header([c for c in cells if not c[:1].isdigit()])
                and (even or not is_title)
            ):
                return 0.9
        if even and rows and has_coordinates(rows[0]):
            return 0.9
        headed_evenly = even and len(rows) > 2 and not any(map(is_value, rows[0]))
        return 0.6 if headed_evenly or 2 * len(labelled) > len(rows) else 0.1

    def read(self, source: Source) -> SiteTable:
        return SiteTable(
            self.columns(source), False, self.name, self.fixed_column, self.site_column
        )


class CostList(_TableReader):
    """A row per pair: the site, the client, the cost, and the site's fixed cost."""

    name = "cost-list"

    def detect(self, source: Source) -> float:
        head = source.head(words=False)
        if self.fixed_column != "auto":
            return 1.0
        top = Columns.find_header(
            head,
            lambda cells: (
                self.is_header(cells) or (headed(cells, "site") and headed(cells, "client"))
            ),
        )
        return 0.0 if top is None or not pair_columns(head[top].cells, head[top + 1 :]) else 0.99

    def read(self, source: Source) -> SiteTable:
        return SiteTable(self.columns(source), True, self.name, self.fixed_column)
