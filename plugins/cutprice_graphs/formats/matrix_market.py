"""The Matrix Market exchange format."""

from __future__ import annotations

import re

import numpy as np

from cutprice.io import Source, Table
from cutprice.io.tabular import Pairs
from cutprice_graphs.conversion import MatrixFile
from cutprice_graphs.formats.base import node_count, require_count
from cutprice_graphs.formats.matrix import MatrixReader, require_square

_BANNER = re.compile(r'^[ \t"]*%+ ?MatrixMarket(.*)', re.IGNORECASE | re.MULTILINE)
_BANNER_REACH = 20_000
_VALUES_PER_ENTRY = {
    "pattern": 0,
    "real": 1,
    "double": 1,
    "integer": 1,
    "unsigned-integer": 1,
    "complex": 2,
}
_BANNER_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    tuple(_VALUES_PER_ENTRY),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


class MatrixMarket(MatrixReader):
    """Matrix Market (.mtx), in coordinate or array form."""

    name = "matrix-market"

    def detect(self, source: Source) -> float:
        return float(source.signature == "Matrix Market")

    def read(self, source: Source) -> MatrixFile:
        entries, field, symmetry = read_matrix_market(source)
        unusable = {"complex", "skew-symmetric"} & {field, symmetry}
        return self.defer(source, entries, min(unusable, default=None))


def read_matrix_market(source: Source) -> tuple[Pairs, str, str]:
    """The stored entries of a square matrix, and the banner's words for its field and symmetry."""
    banner_line, (_, storage, field, symmetry) = _read_banner(source)
    with source.quietly():  # here a line that starts with % is a comment beyond doubt
        table = source.table(words=True, first_line=banner_line + 1)
    if not len(table):
        raise source.error("the file ends before the size of the matrix", source.last_line)
    header, body = table[:1], table[1:]
    if storage == "array":
        header.require_width(2, "the numbers of rows and columns")
    else:
        header.require_width(3, "the numbers of rows, columns and entries")
    n = node_count(header, 0)
    require_square(source, n, node_count(header, 1), header.lines[0])
    values = _VALUES_PER_ENTRY[field]
    if storage == "array":
        entries = _array_entries(source, header, body, n, max(values, 1), symmetry)
    else:
        entries = _coordinate_entries(source, header, body, n, values)
    return entries, field, symmetry


def _read_banner(source: Source) -> tuple[int, list[str]]:
    found = _BANNER.search(source.text[:_BANNER_REACH])
    if not found:
        raise source.error("the banner `%%MatrixMarket matrix coordinate ...` is missing", 1)
    line = source.text.count("\n", 0, found.start()) + 1
    words = re.findall(r"[\w-]+", found[1].lower())[:4]
    for word, allowed in zip([*words, "", "", "", ""], _BANNER_WORDS, strict=False):
        if word not in allowed:
            raise source.error(f"the banner has {word!r} in place of {' or '.join(allowed)}", line)
    return line, words


def _coordinate_entries(source: Source, header: Table, body: Table, n: int, values: int) -> Pairs:
    count = int(header.integers(2, "the number of entries", 0)[0])
    body.require_width(
        2 + values, "a row and a column" + ["", " and a value", " and two values"][values]
    )
    require_count(source, body, count, "value" if values else "position", header.lines[0])
    ends = np.column_stack((body.integers(0, "a row", 1, n), body.integers(1, "a column", 1, n)))
    parts = [body.numbers(2 + part, "the value") for part in range(values)]
    return Pairs(range(1, n + 1), ends - 1, parts[0] if parts else None, body.lines)


def _array_entries(
    source: Source, header: Table, body: Table, n: int, values: int, symmetry: str
) -> Pairs:
    """Entries come column by column, and of a symmetric matrix only the lower triangle."""
    offset = int(symmetry == "skew-symmetric")
    count = n * n if symmetry == "general" else n * (n + 1) // 2 - offset * n
    body.require_width(values, "one entry")
    require_count(source, body, count, "value", header.lines[0])
    places = np.divmod(np.arange(count), n) if symmetry == "general" else np.triu_indices(n, offset)
    parts = np.array([body.numbers(part, "the value") for part in range(values)])
    kept = parts.any(axis=0)
    return Pairs(range(1, n + 1), np.column_stack(places)[kept], parts[0, kept], body.lines[kept])
