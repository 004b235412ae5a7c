"""A table with one record a row and named columns, from a file or a data frame."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.errors import InputError
from cutprice.io.labels import typed_labels
from cutprice.io.reading import Reading, listed
from cutprice.io.source import Source
from cutprice.io.table import Table
from cutprice.io.tabular.extras import (
    MOST_TITLES,
    counts_up,
    holds_remarks,
    is_extra,
    mostly_text,
    report_extras,
    without_footer,
    without_units,
)
from cutprice.io.tabular.frames import is_numbered
from cutprice.io.tabular.headings import NAMING, headed, means

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Columns:
    """`names` is the header, on `line`, and is empty if there is none. `body` has the other rows.

    `objects` has a data frame's labels by their text. All methods raise InputError.
    """

    reading: Reading
    names: list[str]
    body: Table
    line: int | None = None
    objects: Mapping[str, Hashable] = field(default_factory=dict)

    @classmethod
    def under_header(cls, source: Source, is_header: Callable[[list[str]], Any]) -> Columns | None:
        """The table below the first row that `is_header`; None if there is no such row."""
        table = source.table()
        top = cls.find_header(table, is_header)
        if top is None:
            return None
        line, names = table[top]
        if top:
            source.note(f"the rows above line {line} are taken as a title")
        body = without_units(source, without_footer(source, table[top + 1 :]))
        if not len(body):
            raise source.error("no row follows the header", line)
        if names[0] and has_row_names(source, names, body):
            source.note("the header is one cell short: the first column is taken as row names")
            names = ["", *names]
        return cls(source, names, body, line)

    @staticmethod
    def find_header(table: Table, is_header: Callable[[list[str]], Any]) -> int | None:
        """Titles may come first, but no row of data. For `detect`, pass `source.head`."""
        for top, (_, cells) in enumerate(table[: 4 * MOST_TITLES]):
            below = table.widths[top + 1 : top + 2].sum()
            if is_header(cells) and (len(cells) > 1 or below <= 1):
                return top
            if len(cells) > 2 and len(cells) >= below and all(map(table.is_number, cells[1:])):
                break
        return None

    @classmethod
    def of_frame(cls, frame: Any, reading: Reading) -> Columns:
        """An index that does not merely number the rows becomes the first columns."""
        parts = [(name, frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
        if not is_numbered(frame.index):
            levels = (frame.index.get_level_values(k) for k in range(frame.index.nlevels))
            parts = [(level.name or "", level) for level in levels] + parts
        objects = {str(name): name for name, _ in parts}
        texts = []
        for _, part in parts:
            values = part.tolist()
            words = zip(map(str, values), part.isna().tolist(), strict=True)
            texts.append(["" if missing else word for word, missing in words])
            if part.dtype.kind not in "fiu":
                objects.update(zip(texts[-1], values, strict=True))
        body = Table.of_rows(reading, enumerate(map(list, zip(*texts, strict=True)), 1), "\t")
        if not len(body):
            raise reading.error("the table has no rows")
        return cls(reading, [str(name) for name, _ in parts], body, None, objects)

    def __len__(self) -> int:
        return len(self.body)

    def error(self, cause: str) -> InputError:
        """An error about the header."""
        return self.reading.error(cause, self.line)

    def headed(self, *roles: str) -> list[int]:
        """The columns with one of the roles, apart from those of `input.ignore` and `keep`."""
        found = ((k, self.names[k]) for k in headed(self.names, *roles))
        reading = self.reading
        return [k for k, name in found if is_extra(reading, name, *roles) > is_extra(reading, name)]

    def named(self, word: str) -> int:
        """The column that an option names, by its heading or its number."""
        folded = [name.casefold() for name in self.names]
        width = len(folded) or int(self.body.widths.max())
        if word in self.names:
            return self.names.index(word)
        if word.casefold() in folded:
            return folded.index(word.casefold())
        if word.isdecimal() and len(word) < 10 and 1 <= int(word) <= width:
            return int(word) - 1
        raise self.error(f"there is no column '{word}'; there are {listed(self.names) or width}")

    def filled(self) -> list[int]:
        """The columns that have a heading or a cell, apart from those of `input.ignore`."""
        return [
            k
            for k, name in enumerate(self.names)
            if (name or any(self.body.column(k))) and not is_extra(self.reading, name)
        ]

    def holds_text(self, column: int) -> bool:
        return mostly_text(self.body[:_SAMPLE_ROWS].column(column))

    def holds_remarks(self, column: int) -> bool:
        cells = self.body[0].cells
        starts_with_number = column < len(cells) and self.body.is_number(cells[column])
        return not starts_with_number and holds_remarks(self.body.column(column))

    def numbers_rows(self, column: int) -> bool:
        """Whether a column has no heading and counts the rows, as pandas and R write one."""
        return not self.names[column] and counts_up(self.body.column(column))

    def label_column(self, taken: Sequence[int] = ()) -> int | None:
        """The column that names the rows: text rather than numbers, and with no repeats."""
        free = [k for k in self.filled() if k not in taken]
        named = [k for k in free if means(self.names[k], *NAMING)]
        first = free[: 1 + bool(free and self.numbers_rows(free[0]))]
        first = [k for k in first if not any(self.names[:k]) or self.holds_text(k)]
        candidates = [k for k in named + first if self.holds_text(k)]
        candidates += [k for k in named if k in first or means(self.names[k], "id")]
        candidates += [k for k in first if not self.names[k]]
        # Further to the right, numbers under `Depot` or `Store` are rather the costs of one.
        candidates += [k for k in named if self.names[k].lower() in ("site", "name", "label")]
        distinct = (k for k in candidates if len(set(self.body.column(k))) == len(self))
        return next(distinct, candidates[0] if candidates else None)

    def labels(self, column: int | None, what: str) -> Sequence[Hashable]:
        """A column's cells, which must all differ; without a column, 1, 2, ..."""
        if column is None:
            return range(1, len(self) + 1)
        return self.different(self.body.column(column), self.body.lines.tolist(), what)

    def different(
        self, words: list[str], lines: Sequence[int | None], what: str
    ) -> Sequence[Hashable]:
        """Words as labels, of which none is empty and no two are the same."""
        seen = set()
        for word, line in zip(words, lines, strict=True):
            if not word or word in seen:
                cause = f"two {what}s have the label '{word}'" if word else f"a {what} has no label"
                raise self.reading.error(cause, line)
            seen.add(word)
        return self.typed(words)

    def typed(self, words: Sequence[str]) -> Sequence[Hashable]:
        if self.objects and all(word in self.objects for word in words):
            return [self.objects[word] for word in words]
        return typed_labels(words)

    def without_rows(self, rows: Sequence[int]) -> Columns:
        if len(rows) == len(self):
            raise self.error("no row of data follows the header")
        return replace(self, body=self.body.without(rows))

    def without_totals(self, *keys: int) -> Columns:
        """Drop the last rows that are headed `Total` or the like and lack one of the `keys`."""
        rows: list[int] = []
        for row in reversed(range(max(len(self) - 3, 1), len(self))):
            cells = self.body[row].cells
            words = [cell for cell in cells if cell and not self.body.is_number(cell)]
            lacks = any(key >= len(cells) or not cells[key] for key in keys)
            if not (words and is_extra(self.reading, words[0], "total") and (lacks or not keys)):
                break
            report_extras(self.reading, "row", words[:1])
            rows.append(row)
        return self.without_rows(rows)

    def report_unused(self, used: Sequence[int | None]) -> None:
        unused = [name for k, name in enumerate(self.names) if name and k not in used]
        report_extras(self.reading, "column", unused, numeric=False)

    def require_whole_rows(self, hint: str = "") -> None:
        """A short row must write out its empty cells, or it may have been cut off."""
        body, width = self.body, len(self.names)
        counts: NDArray[np.int64] = np.minimum(body.widths + body.blanks, body.widths.clip(width))
        for row in np.flatnonzero(counts != width)[:1]:
            cause = f"the row has {counts[row]} cells, the header {width}"
            raise self.reading.error(cause + hint * bool(counts[row] < width), body.lines[row])


def has_row_names(source: Source, names: list[str], body: Table) -> bool:
    """R writes no heading above its row names, so that each row is one cell longer."""
    if body.widths.max() != len(names) + 1 or (body.widths + body.blanks <= len(names)).any():
        return False
    side, line = body.column(0), int(body.lines[0])
    quoted = source.text.split("\n", line)[line - 1].startswith('"')
    numbered = counts_up(side) or (all(map(str.isdecimal, side)) and mostly_text(body.column(1)))
    return len(set(side)) == len(side) and (quoted or numbered or mostly_text(side))
