"""Numbers as people write them: either decimal mark, grouped digits, Fortran's exponents."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_GROUPERS = " '’\u202f\u2009"
_SPELLING = str.maketrans({"−": "-", "–": "-", "D": "e", "d": "e"})
_NOT_FINITE = re.compile(r"[-+−]?(nan|inf|infinity|∞)", re.IGNORECASE)
_OTHER_MARK = {".": ",", ",": "."}


def _numeral(mark: str) -> str:
    whole = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}{_GROUPERS}]\d{{3}})+|\d+"
    return rf"[-+−–]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+−]?\d+)?"


_NUMERAL = {mark: re.compile(_numeral(mark), re.ASCII) for mark in ".,"}
# A cell that is a number with this decimal mark and none with the other, such as 0,5 or 1,234.5.
_EVIDENCE = {
    mark: re.compile(rf"^(?!{_numeral(other)}$){_numeral(mark)}$", re.ASCII | re.MULTILINE)
    for mark, other in _OTHER_MARK.items()
}


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number. NaN and infinity are, and are refused when read."""
    patterns = (_NUMERAL["."], _NUMERAL[","], _NOT_FINITE)
    return any(pattern.fullmatch(cell) for pattern in patterns)


def shorten(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


class Numerals:
    """Reads the numbers of one table, whose cells together show the decimal mark."""

    def __init__(self, cells: Sequence[str], delimiter: str, decimal: str) -> None:
        self._cells = cells
        self._delimiter = delimiter
        self._stated = {"point": ".", "comma": ","}.get(decimal)

    @functools.cached_property
    def _mark(self) -> str | None:
        """None if the table does not tell: 1,234 may then be either of two numbers."""
        if self._stated:
            return self._stated
        text = "\n".join(self._cells)
        if "," not in text and self._delimiter != ";":
            return "."
        shown = [mark for mark in ".," if _EVIDENCE[mark].search(text)]
        if shown:
            return shown[0]
        marked = {mark for mark in ".," if re.search(rf"^[-+−–]?\d+[{mark}]\d+$", text, re.M)}
        if self._delimiter == ";":
            return None if "." in marked else ","
        return None if "," in marked else "."

    def parse(self, cell: str) -> float:
        """Raises ValueError, with the rest of a sentence about the cell as its message."""
        marks = [mark for mark in self._mark or ".," if _NUMERAL[mark].fullmatch(cell)]
        values = {_convert(cell, mark) for mark in marks}
        if len(values) == 1 and math.isfinite(value := values.pop()):
            return value
        advice = "choose with --set input.decimal=point or --set input.decimal=comma"
        if len(values) == 2:
            raise ValueError(f"is ambiguous: {shorten(cell)} has decimals or thousands; {advice}")
        if marks or _NOT_FINITE.fullmatch(cell):
            raise ValueError(f"must be a finite number, not {shorten(cell)}")
        if is_number(cell):
            raise ValueError(f"has the other decimal mark: {shorten(cell)}; {advice}")
        raise ValueError(f"must be a number, not {shorten(cell)}" if cell else "is missing")

    def parse_plain(self, cells: list[str]) -> NDArray[np.float64] | None:
        """All cells at once if they are plain, finite numbers, and else None."""
        text = "\n".join(cells)
        if not text.isascii() or "_" in text:
            return None
        if "." in text and self._mark != ".":
            return None
        if "," in text and self._mark == ",":
            cells = text.replace(",", ".").split("\n")
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None


def _convert(cell: str, mark: str) -> float:
    digits = re.sub(f"[{_OTHER_MARK[mark]}{_GROUPERS}]", "", cell)
    return float(digits.replace(mark, ".").translate(_SPELLING))
