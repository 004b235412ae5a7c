"""Numbers as people write them: either decimal mark, grouped digits, exponents, currency signs."""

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
_SIGN = "(?:US|R|[AC])?[$]|[€£¥₹₩₽]"
_CODE = "EUR|USD|GBP|CHF|JPY|CAD|AUD"
_CURRENCY = re.compile(
    rf"(?:^|(?<=^[-+−]))(?:(?:{_SIGN}) *|(?:{_CODE}) +)(?=[-−.\d])"
    rf"|(?<=\d)(?: *(?:{_SIGN})| +(?:{_CODE}))$",
    re.MULTILINE,
)
_DOLLAR_THOUSANDS = re.compile(r"^-?[$£¥] *\d{1,3},\d{3}$", re.MULTILINE)

# How people and their programs write that there is no value.
NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", ".", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None"}
)
# The same in lower case, as NaN, and the ways to write an infinite cost.
NO_COST = {
    **dict.fromkeys(("nan", "x", *map(str.lower, NO_VALUE)), math.nan),
    **dict.fromkeys(("inf", "+inf", "infinity", "+infinity", "∞"), math.inf),
}


def _numeral(mark: str) -> str:
    whole = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}{_GROUPERS}]\d{{3}})+|\d+"
    return rf"[-+−–]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+−]?\d+)?"


_NUMERAL = {mark: re.compile(_numeral(mark), re.ASCII) for mark in ".,"}
_ANY_NUMERAL = re.compile(f"{_numeral('.')}|{_numeral(',')}|(?i:{_NOT_FINITE.pattern})", re.ASCII)
# A cell that is a number with this decimal mark and none with the other, such as 0,5 or 1,234.5.
_EVIDENCE = {
    mark: re.compile(rf"^(?!{_numeral(other)}$){_numeral(mark)}$", re.ASCII | re.MULTILINE)
    for mark, other in _OTHER_MARK.items()
}


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number. NaN and infinity are, and are refused when read."""
    if _ANY_NUMERAL.fullmatch(cell):
        return True
    if len(cell) > 40:
        return False
    bare, signs = _CURRENCY.subn("", cell, 1)
    return bool(signs and _ANY_NUMERAL.fullmatch(bare))


def shorten(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


class Numerals:
    """Reads the numbers of one table, whose cells together show the decimal mark."""

    def __init__(self, cells: Sequence[str], delimiter: str, decimal: str) -> None:
        self._cells = cells
        self._delimiter = delimiter
        self._stated = {"point": ".", "comma": ","}.get(decimal)
        self._currency = ""

    @functools.cached_property
    def _mark(self) -> str | None:
        """None if the table does not tell: 1,234 may then be either of two numbers."""
        if self._stated:
            return self._stated
        text = "\n".join(self._cells)
        if "," not in text and self._delimiter != ";":
            return "."
        priced = any(sign in text for sign in (*"$€£¥₹₩₽", *_CODE.split("|")))
        dollars = priced and _DOLLAR_THOUSANDS.search(text)
        text = _CURRENCY.sub("", text) if priced else text
        if shown := next((mark for mark in ".," if _EVIDENCE[mark].search(text)), None):
            return shown
        if dollars:
            return "."
        marked = {mark for mark in ".," if re.search(rf"^[-+−–]?\d+[{mark}]\d+$", text, re.M)}
        if self._delimiter == ";":
            return None if "." in marked else ","
        return None if "," in marked else "."

    def parse(self, cell: str) -> float:
        """Raises ValueError, with the rest of a sentence about the cell as its message."""
        bare = self._without_currency(cell)
        marks = [mark for mark in self._mark or ".," if _NUMERAL[mark].fullmatch(bare)]
        values = {_convert(bare, mark) for mark in marks}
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

    def _without_currency(self, cell: str) -> str:
        if not (found := _CURRENCY.search(cell)):
            return cell
        self._currency = self._currency or found[0].strip()
        if found[0].strip() != self._currency:
            raise ValueError(f"is in another currency than {self._currency}: {shorten(cell)}")
        return cell[: found.start()] + cell[found.end() :]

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
