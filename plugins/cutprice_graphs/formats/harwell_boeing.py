"""The Harwell-Boeing and Rutherford-Boeing formats: compressed columns in Fortran fields."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

import numpy as np

from cutprice.io import InputOptions, Line, Source, Tokens
from cutprice.io.tabular import Pairs
from cutprice_graphs.conversion import MatrixFile
from cutprice_graphs.formats.base import MAX_NODES
from cutprice_graphs.formats.fortran import Field, fields_of, split_formats
from cutprice_graphs.formats.matrix import MatrixReader, require_square

_TYPE_LINE = re.compile(r"\s*([rcpiq][suhzr][ae])\s+(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})\b", re.I)
_HEADER_REACH = 10


class HarwellBoeing(MatrixReader):
    """Harwell-Boeing and Rutherford-Boeing (.rsa, .psa, .rua, .rb)."""

    name = "harwell-boeing"

    def detect(self, source: Source) -> float:
        top = [line.text for line in itertools.islice(source.lines(()), _HEADER_REACH)]
        for line, following in itertools.pairwise([*top, "("]):
            if _TYPE_LINE.match(line) and following.lstrip().startswith("("):
                return 0.95
        return 0.0

    def read(self, source: Source) -> MatrixFile:
        lines = source.lines(())
        counts = ""
        for type_line, text in itertools.islice(lines, _HEADER_REACH):  # noqa: B007
            if found := _TYPE_LINE.match(text):
                break
            counts = text
        else:
            raise source.error("expected the matrix type and its sizes, as in `RSA 48 48 224`", 3)
        kind, (n, columns, count) = found[1].upper(), map(int, found.groups()[1:])
        if kind[2] == "E":
            raise source.error("a matrix of unassembled elements is not supported", type_line)
        require_square(source, n, columns, type_line)
        if not 1 <= n <= MAX_NODES:
            cause = f"the number of nodes must be between 1 and {MAX_NODES:,}, not {n}"
            raise source.error(cause, type_line)
        values_per_entry = {"P": 0, "Q": 0, "C": 2}.get(kind[0], 1)
        formats = _read_formats(source, lines, 3 if values_per_entry else 2)
        right_hand_sides = len(counts.split()) > 4 and counts.split()[4] != "0"
        if right_hand_sides:
            next(lines, None)

        block = _read_block(source, lines, formats[0], n + 1)
        pointers = block.integers(n + 1, "a column pointer", 1, count + 1)
        if pointers[0] != 1 or pointers[-1] != count + 1 or (np.diff(pointers) < 0).any():
            raise source.error(f"the column pointers must rise from 1 to {count + 1}", block.line)
        ends, at, values = np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.int64), None
        if count:
            block = _read_block(source, lines, formats[1], count)
            rows = block.integers(count, "a row index", 1, n) - 1
            ends = np.column_stack((rows, np.repeat(np.arange(n), np.diff(pointers))))
            at = block.lines
        if count and values_per_entry:
            block = _read_block(source, lines, formats[2], count * values_per_entry)
            values = block.numbers(count * values_per_entry, "a value")[::values_per_entry]
        extra = next((line for line in lines if line.text.strip()[0] not in "#%"), None)
        if extra and not right_hand_sides:
            raise source.error("this line follows the end of the matrix", extra.number)
        unusable = "complex" if kind[0] == "C" else "skew-symmetric" if kind[1] == "Z" else None
        entries = Pairs(range(1, n + 1), ends, values, at)
        return self.defer(source, entries, unusable if values_per_entry else None)


def _read_formats(source: Source, lines: Iterator[Line], needed: int) -> list[list[Field]]:
    """The fields of a line, for each block."""
    number, text = next(lines, (source.last_line, ""))
    formats = list(map(fields_of, split_formats(text)[:needed]))
    if len(formats) < needed or not all(formats):
        raise source.error(f"expected {needed} Fortran formats such as (16I5)", number)
    return formats


def _read_block(source: Source, lines: Iterator[Line], layout: list[Field], count: int) -> Tokens:
    """The next `count` fields, which need not have blanks between them, as tokens."""
    width = max(field.end - field.start for field in layout)
    spaced: list[str] = []
    while count > 0:
        number, text = next(lines, (0, ""))
        if not number:
            cause = f"the file ends too early: {count:,} more values were announced"
            raise source.error(cause, source.last_line)
        fields, words = layout[:count], text.split()
        in_place = len(text.rstrip()) == fields[-1].end
        if in_place and (len(words) != len(fields) or max(map(len, words)) > width + 1):
            words = [text[field.start : field.end].replace(" ", "") for field in fields]
        if len(words) != len(fields):
            raise source.error(f"expected {len(fields)} fields of {width} characters", number)
        if not all(words):
            raise source.error("a field is blank", number)
        pairs = list(zip(fields, words, strict=True))
        if (
            in_place
            and fields[0].decimals
            and any(f.implies_point(w) and w != "0" for f, w in pairs)
        ):
            source.warn("values without a decimal point have the one that their format implies")
        spaced += [""] * (number - 1 - len(spaced))
        spaced.append(" ".join([field.number(word, in_place) for field, word in pairs]))
        count -= len(fields)
    options = InputOptions(delimiter="space", decimal="point", comments="none")
    return Source("\n".join(spaced), source.name, options).tokens()
