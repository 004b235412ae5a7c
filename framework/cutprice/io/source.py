"""One input file, decoded, with its three views."""

from __future__ import annotations

import bisect
import functools
import itertools
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cutprice.ground.errors import InputError
from cutprice.io import containers, decoding, dialect, workbook
from cutprice.io.comments import blank_comments
from cutprice.io.options import InputOptions
from cutprice.io.reading import Reading
from cutprice.io.signatures import signature_of
from cutprice.io.table import Cells, Table
from cutprice.io.tokens import Tokens

_COMMENTS = ("#", "%", "//")
_DECLARED_DELIMITER = re.compile(r'"?sep=([;,|\t])"?\n', re.IGNORECASE)  # Excel's first line
_HEAD_LINES = 50


class Line(NamedTuple):
    number: int
    text: str


class Source(Reading):
    """The text of an instance, whatever its encoding, line ends, compression or container.

    `text` has "\\n" at each line's end; a workbook's sheet appears as tab-separated lines. The
    views leave out empty lines and comments: lines that start with one of `comments`, and remarks
    that follow such a mark between blanks. `first_line` and `last_line` restrict a view to a part
    of the file. Views are cached, so several readers can look at one source.
    """

    def __init__(self, text: str, name: str = "<text>", options: InputOptions | None = None):
        super().__init__(name, options)
        self._delimiter = dialect.DELIMITERS.get(self.options.delimiter)
        text = decoding.normalise(text, name)
        if skip := min(self.options.skip, text.count("\n")):
            text = "\n" * skip + text.split("\n", skip)[-1]
        if declared := _DECLARED_DELIMITER.match(text):
            self._delimiter = self._delimiter or declared[1]
            text = text[declared.end() - 1 :]
        if text.isspace():
            raise self.error("the file is empty")
        self.text = text
        self._tables: dict[tuple[object, ...], Table] = {}
        self._contents: dict[tuple[object, ...], tuple[list[int], list[str], str | None]] = {}

    @classmethod
    def open(cls, path: str | os.PathLike[str], options: InputOptions | None = None) -> Source:
        """Read a file, or standard input for "-". Raises InputError if it is not readable text."""
        options = options or InputOptions()
        name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
        return cls.from_bytes(
            containers.read_file(path, name, options.max_megabytes), name, options
        )

    @classmethod
    def from_bytes(cls, data: bytes, name: str, options: InputOptions | None = None) -> Source:
        options = options or InputOptions()
        data = containers.unpack(data, name, options.max_megabytes)
        if containers.is_workbook(data):
            source = cls(workbook.sheet_text(data, name, options.sheet), name, options)
            if "\t" in source.text:  # a single column may hold pasted lines of another dialect
                source._delimiter = "\t"
            return source
        notes: list[str] = []
        source = cls(decoding.decode(data, name, options.encoding, notes.append), name, options)
        source.notes += notes
        return source

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error that names this file, for the caller to raise."""
        return InputError(cause, self.name, None if line is None else int(line))

    @functools.cached_property
    def signature(self) -> str | None:
        """The name of a well-known format whose marks the text bears, such as "GML"."""
        return signature_of(self.text)

    def rewritten(self, text: str, **options: object) -> Source:
        """Other text for the same lines, with this source's name, notes and options."""
        other = Source(text, self.name, self.options.changed(skip=0, **options))
        other.notes = self.notes
        return other

    @functools.cached_property
    def last_line(self) -> int:
        return self.text.count("\n")

    def lines(self, comments: tuple[str, ...] = _COMMENTS) -> Iterator[Line]:
        """The lines with their numbers. Blanks at the start are kept, for fixed columns."""
        return map(Line, *self._content(comments))

    def count_lines(self, comments: tuple[str, ...] = _COMMENTS) -> int:
        """How many lines hold data. For `detect`: quick, with no notes."""
        with self.quietly():
            return len(self._content(comments, rows=True)[0])

    def head(self, comments: tuple[str, ...] = _COMMENTS, *, words: bool = True) -> Table:
        """The first 50 rows, as in `table`. For `detect`: quick, with no errors or notes."""
        with self.quietly():
            numbers, lines = self._content(comments, rows=True)
        if (key := (id(lines), words)) not in self._tables:
            try:
                head = self._split(numbers[:_HEAD_LINES], lines[:_HEAD_LINES], words, quiet=True)
            except InputError:
                head = self._split([], [], words)
            self._keep(head, *key)
        return self._tables[key]

    def table(
        self,
        comments: tuple[str, ...] = _COMMENTS,
        *,
        words: bool = False,
        first_line: int = 1,
        last_line: int | None = None,
    ) -> Table:
        """Rows split at commas, semicolons, tabs or blanks, whichever the file uses.

        With `words`, for formats without labels, blanks always separate and no cell is empty.
        """
        numbers, lines = self._content(comments, rows=True)
        key = (id(lines), words, first_line, last_line)
        if key not in self._tables:
            end = len(numbers) if last_line is None else bisect.bisect_right(numbers, last_line)
            part = slice(bisect.bisect_left(numbers, first_line), end)
            self._keep(self._split(numbers[part], lines[part], words), *key)
        return self._tables[key]

    def tokens(
        self,
        comments: tuple[str, ...] = _COMMENTS,
        *,
        skip_titles: bool = False,
        first_line: int = 1,
        last_line: int | None = None,
    ) -> Tokens:
        """A new stream of the words; with `skip_titles` it starts at the first line of numbers."""
        table = self.table(comments, words=True, first_line=first_line, last_line=last_line)
        return Tokens(table.from_first_numbers() if skip_titles else table)

    def _keep(self, table: Table, content: int, words: bool, *part: int | None) -> None:
        """Between blanks and without quotes, words and cells are the same."""
        self._tables[content, words, *part] = table
        if len(table) and table.delimiter == " " and not ('"' in self.text or "'" in self.text):
            self._tables[content, not words, *part] = table

    def _split(
        self, numbers: list[int], lines: list[str], words: bool, quiet: bool = False
    ) -> Table:
        delimiter = self._delimiter or dialect.find_delimiter(lines)
        body = "\n".join(lines)
        if (words or delimiter == " ") and '"' not in body and "'" not in body:
            if delimiter != " ":
                body = body.replace(delimiter, " ")
                lines = body.split("\n") if lines else []
            sizes = np.array(list(map(len, map(str.split, lines))), dtype=np.int64)
            cells, at = Cells(self, body.split(), delimiter, quiet), np.array(numbers, np.int64)
            return Table(cells, at, sizes.cumsum() - sizes, sizes)[sizes > 0]
        rows = dialect.split_rows(lines, numbers, delimiter, self.error)
        if words:
            rows = ((number, " ".join(cells).split()) for number, cells in rows)
        return Table.of_rows(self, rows, delimiter, quiet)

    @functools.cached_property
    def _rows_text(self) -> str:
        return dialect.join_quoted_lines(self.text)

    def _content(
        self, comments: tuple[str, ...], rows: bool = False
    ) -> tuple[list[int], list[str]]:
        if self.options.comments != "auto":
            comments = () if self.options.comments == "none" else tuple(self.options.comments)
        text = self._rows_text if rows else self.text
        comments = tuple(mark for mark in comments if mark in text)
        key = (text is self.text, *comments)
        if key not in self._contents:
            lines = text.split("\n")
            doubt = blank_comments(lines, list(comments))
            filled = list(map(str.strip, lines))
            numbers = list(itertools.compress(itertools.count(1), filled))
            self._contents[key] = numbers, list(itertools.compress(lines, filled)), doubt
        numbers, lines, doubt = self._contents[key]
        if doubt:
            self.warn(doubt)
        return numbers, lines
