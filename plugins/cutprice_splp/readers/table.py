"""A labelled table of sites by clients, with a column of fixed costs."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Sequence

import numpy as np

import cutprice
from cutprice.io import Source, Table, typed_labels
from cutprice_splp.instance import LARGEST_COST, MAX_PAIRS, Instance

# Headings are compared in lower case, with a unit in brackets and all but letters left out.
_FIXED = re.compile(r"(fix|fixed|open|opening|setup)(costs?|charges?|kosten)?")
_SITE = re.compile(r"(site|plant|facility|warehouse|depot|location|name|label|id)s?(name|id|no)?")
_CAPACITY = re.compile(r"capacity")
_TOTAL = re.compile(r"(grand)?totals?|sum")
_RANGE = (-LARGEST_COST, LARGEST_COST)


def _means(pattern: re.Pattern[str], heading: str) -> bool:
    return bool(pattern.fullmatch(re.sub(r"[(\[].*[)\]]|[\W_]", "", heading.casefold())))


class CostTable(cutprice.Reader):
    """CSV or .xlsx: a row per site, a column per client and one of fixed costs; empty forbids."""

    name = "cost-table"
    reads = "splp"
    fixed_column = cutprice.Option("auto", "The heading of the column of fixed costs.")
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
            if self._fixed_columns(cells) and len(cells) > 1 and (even or not is_title):
                return 0.9
        return 0.6 if 2 * len(labelled) > len(rows) else 0.1

    def read(self, source: Source) -> Instance:
        table = self._from_header(source)
        line, headings = table[0]
        body = table[1:]
        if not len(body):
            raise source.error("no row of a site follows the header", line)
        if headings[0] and (body.widths == len(headings) + 1).all() and _has_text(body, 0):
            source.note("the header is one cell short: the first column is taken as site labels")
            headings = ["", *headings]
        _require_whole_rows(source, body, len(headings))
        if len(body) * len(headings) > MAX_PAIRS:
            raise source.error(f"the table exceeds the limit of {MAX_PAIRS:,} pairs", line)

        used = [k for k, heading in enumerate(headings) if heading or any(body.column(k))]
        fixed, *others = self._fixed_columns(headings)
        if others:
            names = f"'{headings[fixed]}' and '{headings[others[0]]}'"
            cause = (
                f"both {names} could hold the fixed costs; --set {self.name}.fixed_column=HEADING"
            )
            raise source.error(f"{cause} names one", line)
        used.remove(fixed)
        site = self._find_site_column(source, line, headings, body, used)
        columns = [k for k in used if k != site]
        for k in list(columns):
            if _means(_CAPACITY, headings[k]) or _holds_remarks(body.column(k)):
                source.note(f"column '{headings[k]}' is ignored: it holds no client's costs")
                columns.remove(k)
        if not columns:
            raise source.error("the header names no client", line)

        clients = _labels(source, [headings[k] for k in columns], [line] * len(columns), "client")
        sites = None if site is None else _labels(source, body.column(site), body.lines, "site")
        costs = np.full((len(body), len(columns)), np.inf)
        for row, (row_line, cells) in enumerate(body):
            given = [j for j, k in enumerate(columns) if k < len(cells) and cells[k]]
            texts = [cells[columns[j]] for j in given]
            costs[row, given] = body.parse(texts, row_line, "a cost (empty if forbidden)", *_RANGE)
        fixed_costs = body.numbers(fixed, "the fixed cost", *_RANGE)
        return Instance.from_arrays(fixed_costs, costs, sites, clients)

    def _fixed_columns(self, headings: Sequence[str]) -> list[int]:
        if self.fixed_column != "auto":
            return _headed(headings, self.fixed_column)
        return [k for k, heading in enumerate(headings) if _means(_FIXED, heading)]

    def _from_header(self, source: Source) -> Table:
        """The table from its header on. Only rows narrower than the header can be titles."""
        table = source.table().without_titles()
        for place, (line, cells) in enumerate(table):
            if not self._fixed_columns(cells):
                continue
            if place and table.widths[:place].max() >= len(cells):
                cause = "the fixed costs must be a column under the header, with a row per site"
                raise source.error(f"{cause}; transpose the table, or --set input.skip=LINES", line)
            if place:
                source.note(f"the rows above line {line} are taken as a title")
            return table[place:]
        heading = "fixed" if self.fixed_column == "auto" else self.fixed_column
        raise source.error(
            f"no column is headed '{heading}'; --set {self.name}.fixed_column=HEADING names the"
            " column of fixed costs",
            table.lines[0] if len(table) else 1,
        )

    def _find_site_column(
        self, source: Source, line: int, headings: list[str], body: Table, used: list[int]
    ) -> int | None:
        if self.site_column == "none" or not used:
            return None
        if self.site_column != "auto":
            for k in set(_headed(headings, self.site_column)).intersection(used):
                return k
            raise source.error(f"no column of labels is headed '{self.site_column}'", line)
        first = used[0]
        named = [k for k in used if _means(_SITE, headings[k])]
        for k in [*named, first]:
            if _has_text(body, k):
                return k
        if not headings[first] or named:
            return named[0] if headings[first] else first
        if first > self._fixed_columns(headings)[0]:
            return None
        raise source.error(
            f"column '{headings[first]}' could hold site numbers or a client's costs;"
            f" --set {self.name}.site_column=HEADING or =none says which",
            line,
        )


def _headed(headings: Sequence[str], name: str) -> list[int]:
    return [k for k, heading in enumerate(headings) if heading.casefold() == name.casefold()]


def _has_text(body: Table, column: int) -> bool:
    """Whether most cells are text. A few would be slips in a column of numbers."""
    return 2 * sum(bool(cell) and not body.is_number(cell) for cell in body.column(column)) > len(
        body
    )


def _holds_remarks(cells: list[str]) -> bool:
    """Words and no digits. Marks such as n/a, inf or a dash are faulty costs, not remarks."""
    text = " ".join(cells)
    if any(map(str.isdigit, text)) or any(map(Table.is_number, cells)):
        return False
    return bool(re.search(r"[^\W\d_]{5}", text))


def _require_whole_rows(source: Source, body: Table, width: int) -> None:
    """A short row must write out its empty cells, or a truncated one would forbid pairs."""
    texts = dict(source.lines()) if (body.widths < width).any() else {}
    for line, count in zip(body.lines.tolist(), body.widths.tolist(), strict=True):
        if count < width:
            text = texts[line]
            ending = text[len(text.rstrip(",;|\t \"'")) :]
            count = min(count + max(map(ending.count, ",;|\t")), width)
        if count != width:
            hint = "; a forbidden pair needs its empty cell" if count < width else ""
            raise source.error(f"the row has {count} cells, the header {width}{hint}", line)


def _labels(
    source: Source, texts: list[str], lines: Sequence[int] | np.ndarray, what: str
) -> Sequence[Hashable]:
    seen = set()
    for text, line in zip(texts, lines, strict=True):
        if not text:
            raise source.error(f"a {what} has no label", line)
        if text in seen:
            raise source.error(f"two {what}s have the label '{text}'", line)
        if _means(_TOTAL, text):
            raise source.error(
                f"'{text}' looks like a sum, not a {what}; remove or rename it", line
            )
        seen.add(text)
    return typed_labels(texts)
