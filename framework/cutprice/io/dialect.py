"""Finding what separates the cells of a file, and splitting its lines there."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from cutprice.ground.errors import InputError
from cutprice.io.numerals import is_number

DELIMITERS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}

_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r""""((?:[^"]|"")*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_ODD_QUOTES = re.compile(r'^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"[^"\n]*+$', re.MULTILINE)
_QUOTED_CELL = r'(?:^|(?<=[,;\t|])) *+"(?:[^"]|"")*+" *+(?=[,;\t|]|$)'
_RECORD = re.compile(rf"(?:{_QUOTED_CELL}|[^\n])++", re.MULTILINE)
_SAMPLE_LINES = 200

Fail = Callable[[str, int], InputError]


def join_quoted_lines(text: str) -> str:
    """Put a row whose quoted cells span lines on its first line, and leave the others empty."""
    if '"' not in text or not _ODD_QUOTES.search(text):
        return text
    return _RECORD.sub(lambda row: row[0].replace("\n", " ") + "\n" * row[0].count("\n"), text)


def find_delimiter(lines: Sequence[str]) -> str:
    """The mark that at least half of the lines hold outside quotes, or else a blank."""
    spread = lines[:: max(1, len(lines) // _SAMPLE_LINES)]
    sample = [_QUOTED.sub("x", line).strip(" ") for line in spread]
    common = [mark for mark in ";|\t," if 2 * sum(mark in line for line in sample) >= len(sample)]
    if "\t" in common and any(",\t" in line or "\t," in line for line in sample):
        common.remove("\t")  # the tabs only pad
    if not sample or not common:
        return " "
    if common[0] == "," and (_commas_are_decimal(sample) or _commas_are_in_labels(sample)):
        return " "
    if common[0] == "\t" and _blanks_separate_too(sample):
        return " "
    return common[0]


def _commas_are_decimal(sample: list[str]) -> bool:
    """As in `1 2 0,5`, where each comma is inside a number and blanks do the separating."""
    votes = 0
    for words in (line.split() for line in sample if "," in line):
        if all(is_number(word) and word.strip(",") == word for word in words if "," in word):
            votes += len(words) > 1
        else:
            votes -= 1
    return votes > 0


def _commas_are_in_labels(sample: list[str]) -> bool:
    """As in `x,y b 5` above `a b 5`, where blanks give rows of one width and commas do not."""
    data = list(itertools.dropwhile(lambda line: "," not in line, sample))
    if all("," in line for line in data) or any(", " in line or " ," in line for line in data):
        return False
    below_header = [line for line in data[1:] if "," in line]
    if below_header and all(is_number(line.rpartition(",")[2]) for line in below_header):
        return False  # as in a triangle, whose rows have many widths

    def regularity(widths: Iterable[int]) -> int:
        return max(Counter(width for width in widths if width > 1).values(), default=0)

    by_commas = regularity(line.count(",") + 1 for line in sample)
    return regularity(len(line.split()) for line in sample) > by_commas


def _blanks_separate_too(sample: list[str]) -> bool:
    cells = (cell for line in sample if "\t" in line for cell in line.split("\t"))
    return any(
        len(words := cell.split()) > 1 and all(map(is_number, words)) and not is_number(cell)
        for cell in cells
    )


def split_rows(
    lines: Sequence[str], numbers: Sequence[int], delimiter: str, fail: Fail
) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and its cells, without padding or quotes."""
    if delimiter == " ":
        return _split_at_blanks(lines, numbers, fail)
    return _split_delimited(lines, numbers, delimiter, fail)


def _split_at_blanks(
    lines: Sequence[str], numbers: Sequence[int], fail: Fail
) -> Iterator[tuple[int, list[str]]]:
    for number, line in zip(numbers, lines, strict=True):
        if '"' not in line and "'" not in line:
            yield number, line.split()
            continue
        words = _WORD.findall(line)
        if line.count('"') % 2 and any(bare.startswith('"') for _, _, bare in words):
            raise fail("a quotation mark is never closed", number)
        yield number, [(a.replace('""', '"') or b or bare).strip() for a, b, bare in words]


def _split_delimited(
    lines: Sequence[str], numbers: Sequence[int], delimiter: str, fail: Fail
) -> Iterator[tuple[int, list[str]]]:
    if delimiter != "\t":
        lines = [line.replace("\t", " ") for line in lines]
    reader = csv.reader((line + " " for line in lines), delimiter=delimiter, skipinitialspace=True)
    first = 0
    try:
        for cells in reader:
            if reader.line_num > first + 1 or reader.line_num == len(lines):
                _require_closed_quotes(lines[first : reader.line_num], delimiter)
            cells = list(map(str.strip, cells))
            if "'" in lines[first]:
                cells = [c[1:-1] if len(c) > 1 and c[0] == c[-1] == "'" else c for c in cells]
            yield numbers[first], cells
            first = reader.line_num
    except csv.Error:
        raise fail("a quotation mark is never closed, or a cell is huge", numbers[first]) from None


def _require_closed_quotes(record: Sequence[str], delimiter: str) -> None:
    """A cell may span lines, but a stray quotation mark must not swallow the rows below it."""
    unpadded = (re.sub(r'" +', '"', line) for line in record)
    list(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
