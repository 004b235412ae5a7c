"""From the words that name things to labels."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

# Whole numbers, also as NumPy and spreadsheets write them. 007 stays text, to keep its zeros.
_INTEGER = re.compile(r"([-+]?(?:0|[1-9]\d{0,99}))(?:[.,]0+)?", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d\.\d{12,}e\+(0\d|1[0-4])", re.ASCII | re.IGNORECASE)


def _as_integer(word: str) -> int | None:
    if found := _INTEGER.fullmatch(word):
        return int(found[1])
    if _SCIENTIFIC.fullmatch(word) and float(word).is_integer():
        return int(float(word))
    return None


def typed_labels(words: Sequence[str]) -> Sequence[Hashable]:
    """Different words as integers if all of them are different integers, and else as text."""
    numbers = [_as_integer(word) for word in words]
    return words if None in numbers or len(set(numbers)) < len(words) else numbers
