"""A file as a stream of words and numbers, for formats whose line breaks mean nothing."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cutprice.io.numerals import shorten
from cutprice.io.table import Table


class Tokens:
    """Reads on from one token to the next; see `Source.tokens`.

    `what` names a value in error messages, as in "the number of sites must be at least 1". All
    methods raise InputError at the end of the file, and for NaN, infinity and values outside
    `low` to `high`. A count that the file cannot hold is refused before anything is allocated.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._cells = table._cells
        self._position = int(table._starts[0]) if len(table) else 0
        self._first = self._position
        self._end = self._position + int(table.widths.sum())

    @property
    def remaining(self) -> int:
        return self._end - self._position

    @property
    def line(self) -> int:
        """The line of the token read last, or of the first before any is read."""
        return self._line_at(max(self._position - 1, self._first))

    @property
    def lines(self) -> NDArray[np.int64]:
        """The line of every token in the stream, read or not."""
        return np.repeat(self._table.lines, self._table.widths)

    def line_ahead(self, offset: int = 0) -> int:
        """The line of the next token, or of the one `offset` places after it (or before it)."""
        return self._line_at(self._position + offset)

    def peek(self) -> str | None:
        return self._cells.texts[self._position] if self.remaining else None

    def word(self, what: str) -> str:
        return self.words(1, what)[0]

    def words(self, count: int, what: str) -> list[str]:
        if count > self.remaining:
            short = f" ({self.remaining:,} of {count:,} values are there)" if count > 1 else ""
            cause = f"the file ends too early: {what} is missing{short}"
            raise self._cells.source.error(cause, self._line_at(self._end))
        self._position += count
        return self._cells.texts[self._position - count : self._position]

    def rest_of_line(self) -> list[str]:
        """The tokens that follow the last one on its line."""
        if self._position == self._first:
            return []
        row = self._row_at(self._position - 1)
        return self.words(
            int(self._table._starts[row] + self._table.widths[row]) - self._position, ""
        )

    def number(self, what: str, low: float | None = None, high: float | None = None) -> float:
        return float(self.numbers(1, what, low, high)[0])

    def integer(self, what: str, low: int | None = None, high: int | None = None) -> int:
        return int(self.integers(1, what, low, high)[0])

    def numbers(
        self, count: int, what: str, low: float | None = None, high: float | None = None
    ) -> NDArray[np.float64]:
        return self._convert(count, what, low, high, whole=False)

    def integers(
        self, count: int, what: str, low: int | None = None, high: int | None = None
    ) -> NDArray[np.int64]:
        return self._convert(count, what, low, high, whole=True).astype(np.int64)

    def finish(self, what: str = "the data") -> None:
        """Refuse anything that is left, which usually means that a count was too small."""
        if (extra := self.peek()) is not None:
            cause = f"{shorten(extra)} follows the end of {what}; is a count too small?"
            raise self._cells.source.error(cause, self.line_ahead())

    def _convert(
        self, count: int, what: str, low: float | None, high: float | None, whole: bool
    ) -> NDArray[np.float64]:
        start = self._position
        texts = self.words(count, what)
        return self._cells.convert(
            texts, lambda i: self._line_at(start + i), what, low, high, whole
        )

    def _row_at(self, position: int) -> int:
        return max(int(np.searchsorted(self._table._starts, position, side="right")) - 1, 0)

    def _line_at(self, position: int) -> int:
        if not len(self._table):
            return self._cells.source.last_line or 1
        return int(self._table.lines[self._row_at(position)])
