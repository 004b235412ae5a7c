"""Fortran's formats, such as (1P,4(1X,E19.12)), and the numbers in their fields."""

from __future__ import annotations

import re
from typing import NamedTuple

_GROUP = re.compile(r"(\d{0,3})\(([^()]*)\)")
_ITEM = re.compile(
    r"(-?\d)P|(\d{0,3})X|(\d{0,4})[IEDFG][SN]?([1-9]\d{0,2})(?:\.(\d{1,2}))?(?:E\d)?|,"
)
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+]\d+$)")  # Fortran writes 1.5-100 for 1.5E-100
_LONGEST = 100_000  # characters of a format with its groups written out


class Field(NamedTuple):
    start: int
    end: int
    decimals: int
    scale: int

    def number(self, text: str, in_place: bool) -> str:
        """The text in Python's notation. Only a field `in_place` has an implied decimal point."""
        if not (self.scale or self.decimals) and text.isdigit():
            return text
        digits, mark, exponent = _BARE_EXPONENT.sub("E", text.upper().replace("D", "E")).partition(
            "E"
        )
        if in_place and self.implies_point(digits):
            whole = digits.lstrip("+-").zfill(self.decimals)
            digits = (
                f"{'-' * digits.startswith('-')}{whole[: -self.decimals]}.{whole[-self.decimals :]}"
            )
        return f"{digits}E{-self.scale}" if self.scale and not mark else digits + mark + exponent

    def implies_point(self, text: str) -> bool:
        return self.decimals > 0 and "." not in text and any(map(str.isdigit, text))


def split_formats(line: str) -> list[str]:
    """The outermost groups in brackets."""
    formats, depth, start = [], 0, 0
    for place, character in enumerate(line):
        if character == "(" and not depth:
            start = place
        depth = max(depth + (character == "(") - (character == ")"), 0)
        if character == ")" and not depth:
            formats.append(line[start : place + 1])
    return formats


def fields_of(format: str) -> list[Field]:
    """The fields of one line; none if the format is not understood."""
    text, groups = format.upper().replace(" ", ""), 1
    while groups and len(text) < _LONGEST:
        text, groups = _GROUP.subn(lambda group: f",{group[2]}," * int(group[1] or 1), text, 1)
    if _ITEM.sub("", text):
        return []
    fields: list[Field] = []
    column = scale = 0
    for item in _ITEM.finditer(text):
        if item[1]:
            scale = int(item[1])
        elif item[2] is not None:
            column += int(item[2] or 1)
        elif item[4]:
            real = "I" not in item[0]
            for _ in range(min(int(item[3] or 1), _LONGEST - len(fields))):
                start, column = column, column + int(item[4])
                fields.append(Field(start, column, int(item[5] or 0) * real, scale * real))
    return fields
