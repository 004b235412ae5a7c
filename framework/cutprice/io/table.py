"""A file as rows of cells."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from cutprice.io.numerals import Numerals, is_number, shorten
from cutprice.io.reading import Reading

LARGEST_INTEGER = 2**53 - 1  # the largest that no other whole number is rounded to


class Row(NamedTuple):
    line: int
    cells: list[str]


class Cells:
    """The cells of a table in one flat list, and their checked conversion to numbers."""

    def __init__(self, source: Reading, texts: list[str], delimiter: str, quiet: bool) -> None:
        self.source = source
        self.quiet = quiet
        self.texts = texts
        self.delimiter = delimiter
        self.numerals = Numerals(texts, delimiter, source.options.decimal)

    def convert(
        self,
        texts: list[str],
        line_of: Callable[[int], int],
        what: str,
        low: float | None,
        high: float | None,
        whole: bool,
        absent: Mapping[str, float] | None = None,
    ) -> NDArray[np.float64]:
        values = self.numerals.parse_plain(texts)
        if absent and (values is None or any(mark[-1:].isdigit() for mark in absent)):
            marks = [absent.get(text.lower()) for text in texts]
            given = [index for index, mark in enumerate(marks) if mark is None]
            values = np.array(marks, dtype=np.float64)
            values[given] = self.convert(
                [texts[k] for k in given], lambda k: line_of(given[k]), what, low, high, whole
            )
            return values
        if values is None:
            values = np.empty(len(texts))
            for index, text in enumerate(texts):
                try:
                    values[index] = self.numerals.parse(text)
                except ValueError as error:
                    raise self.source.error(f"{what} {error}", line_of(index)) from None

        def require(holds: NDArray[np.bool_], demand: str) -> None:
            if not holds.all():
                index = int(holds.argmin())
                cause = f"{what} must be {demand}, not {shorten(texts[index])}"
                raise self.source.error(cause, line_of(index))

        if whole:
            require(values == np.floor(values), "a whole number")
        if low is not None and high is not None:
            require((low <= values) & (values <= high), f"between {low:,} and {high:,}")
        elif low is not None:
            require(values >= low, f"at least {low:,}")
        elif high is not None:
            require(values <= high, f"at most {high:,}")
        if whole:
            require(np.abs(values) <= LARGEST_INTEGER, "below 2^53 in size")
        return values


class Table:
    """The rows of a file that are neither empty nor comments; see `Source.table`.

    Index it for a `Row`, slice it for a smaller table, or take whole columns, which is fast.
    Cells are text without padding or quotes. Rows may differ in width: empty cells at the end of
    a row are dropped, others stay. `lines` and `widths` have one entry for each row, and so has
    `blanks`, the number of those dropped cells.

    `what` names a value in error messages, as in "the weight must be a number, not 'x'". All
    conversions raise InputError, also for NaN, infinity and values outside `low` to `high`.
    """

    def __init__(
        self,
        cells: Cells,
        lines: NDArray[np.int64],
        starts: NDArray[np.int64],
        widths: NDArray[np.int64],
        blanks: NDArray[np.int64] | None = None,
    ) -> None:
        self._cells = cells
        self._starts = starts
        self.lines = lines
        self.widths = widths
        self.blanks = np.zeros_like(widths) if blanks is None else blanks

    @classmethod
    def of_rows(
        cls,
        source: Reading,
        rows: Iterable[tuple[int, list[str]]],
        delimiter: str,
        quiet: bool = False,
    ) -> Table:
        """From each row's line and cells. Empty rows are left out."""
        lines, widths, written, texts = [], [], [], []
        for line, cells in rows:
            width = len(cells)
            while width and not cells[width - 1]:
                width -= 1
            if width:
                lines.append(line)
                widths.append(width)
                written.append(len(cells))
                texts += cells if width == len(cells) else cells[:width]
        at, sizes, full = (np.array(part, dtype=np.int64) for part in (lines, widths, written))
        store = Cells(source, texts, delimiter, quiet)
        return cls(store, at, sizes.cumsum() - sizes, sizes, full - sizes)

    @property
    def delimiter(self) -> str:
        return self._cells.delimiter

    def written(self) -> Iterator[Row]:
        """The rows with the empty cells at their ends."""
        for (line, cells), blanks in zip(self, self.blanks.tolist(), strict=True):
            yield Row(line, cells + [""] * blanks)

    def with_rows(self, rows: Iterable[tuple[int, list[str]]]) -> Table:
        return Table.of_rows(self._cells.source, rows, self.delimiter, self._cells.quiet)

    def with_columns(self, columns: Sequence[int]) -> Table:
        return self.with_rows(
            Row(line, [cells[k] for k in columns if k < len(cells)])
            for line, cells in self.written()
        )

    def without(self, rows: Sequence[int]) -> Table:
        return self[~np.isin(np.arange(len(self)), rows)] if len(rows) else self

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, rows: int) -> Row: ...
    @overload
    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> Table: ...
    def __getitem__(self, rows: int | slice | NDArray[np.bool_]) -> Row | Table:
        if isinstance(rows, slice | np.ndarray):
            parts = (self.lines, self._starts, self.widths, self.blanks)
            return Table(self._cells, *(part[rows] for part in parts))
        start = self._starts[rows]
        return Row(int(self.lines[rows]), self._cells.texts[start : start + self.widths[rows]])

    def __iter__(self) -> Iterator[Row]:
        return (self[index] for index in range(len(self)))

    @staticmethod
    def is_number(cell: str) -> bool:
        """Whether a cell is meant as a number. NaN and infinity are, and are refused when read."""
        return is_number(cell)

    def without_titles(self) -> Table:
        """Drop, with a note, the rows at the top that hold one cell of text above wider rows."""
        count = 0
        while count < len(self) and self.widths[count] == 1 and not is_number(self[count].cells[0]):
            count += 1
        return self._below(count) if count < len(self) else self

    def from_first_numbers(self) -> Table:
        """Drop, with a note, the titles and column names above the first row of numbers."""
        count = 0
        while count < len(self) and _is_prose(self[count].cells):
            count += 1
        return self._below(count)

    def _below(self, titles: int) -> Table:
        if titles and not self._cells.quiet:
            line, cells = self[0]
            more = f" and {titles - 1} more" if titles > 1 else ""
            self._cells.source.note(
                f"line {line}{more} taken as a title: {shorten(' '.join(cells))}"
            )
        return self[titles:]

    def require_width(self, width: int, what: str) -> None:
        """Refuse the first row that has not `width` cells; `what` describes a right one."""
        if (wrong := np.flatnonzero(self.widths != width)).size:
            line, cells = self[int(wrong[0])]
            found = f"{len(cells)} value{'s' * (len(cells) != 1)}: {shorten(' '.join(cells))}"
            raise self._cells.source.error(f"expected {what}, found {found}", line)

    def column(self, index: int) -> list[str]:
        """One cell of each row; it is empty where the row is too short."""
        texts = self._cells.texts
        if len(self) > 1 and self.widths.min() > index:
            steps = np.diff(self._starts)
            if steps.min() == steps.max() > 0:
                return texts[self._starts[0] + index : self._starts[-1] + index + 1 : steps[0]]
        places = np.where(self.widths > index, self._starts + index, -1).tolist()
        return [texts[place] if place >= 0 else "" for place in places]

    def numbers(
        self,
        column: int,
        what: str,
        low: float | None = None,
        high: float | None = None,
        absent: Mapping[str, float] | None = None,
    ) -> NDArray[np.float64]:
        """`absent` has the values of marks such as `na`, which are compared in lower case."""
        return self._cells.convert(self.column(column), self._line, what, low, high, False, absent)

    def integers(
        self, column: int, what: str, low: int | None = None, high: int | None = None
    ) -> NDArray[np.int64]:
        values = self._cells.convert(self.column(column), self._line, what, low, high, True)
        return values.astype(np.int64)

    def parse(
        self,
        cells: Sequence[str],
        line: int,
        what: str,
        low: float | None = None,
        high: float | None = None,
        absent: Mapping[str, float] | None = None,
    ) -> NDArray[np.float64]:
        """Any cells of one line as numbers, with this table's decimal mark."""
        return self._cells.convert(list(cells), lambda _: line, what, low, high, False, absent)

    def _line(self, row: int) -> int:
        return int(self.lines[row])


def _is_prose(cells: list[str]) -> bool:
    """A row of numbers with one slip in it is no title: it should be reported, not skipped."""
    words = [word for cell in cells for word in cell.split()]
    plain = sum(not is_number(word) for word in words)
    if is_number(words[0]):
        return plain >= 2
    return plain >= 2 or not any(character.isdigit() for character in words[0]) or len(words) == 1
