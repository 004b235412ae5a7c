"""From the rows of a square or a triangle to a full matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.io.labels import typed_labels
from cutprice.io.numerals import NO_VALUE
from cutprice.io.reading import Reading
from cutprice.io.table import Table

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

NO_DISTANCE = dict.fromkeys(map(str.lower, NO_VALUE), np.nan)

# The columns that row i of n holds.
LAYOUTS = {
    "square": lambda i, n: range(n),
    "lower": lambda i, n: range(i + 1),
    "upper": lambda i, n: range(i, n),
    "strictly lower": lambda i, n: range(i),
    "strictly upper": lambda i, n: range(i + 1, n),
}


class Grid(NamedTuple):
    """A matrix that is not yet checked, with NaN where it has no value, and each cell's line."""

    labels: Sequence[Hashable]
    values: Floats
    lines: Ints


class Record(NamedTuple):
    """One row: its line, its name, and its values with their lines. NaN is an empty cell."""

    line: int
    name: str
    values: Floats
    lines: Ints

    @classmethod
    def of(
        cls,
        table: Table,
        line: int,
        name: str,
        cells: Sequence[str],
        absent: Mapping[str, float] = NO_DISTANCE,
    ) -> Record:
        values = table.parse(cells, line, "a distance", absent=absent)
        return cls(line, name, values, np.full(len(cells), line))

    def continued(self, more: Record) -> Record:
        values, lines = np.append(self.values, more.values), np.append(self.lines, more.lines)
        return self._replace(values=values, lines=lines)


def _labels_of(source: Reading, names: Sequence[str], lines: Sequence[int]) -> Sequence[Hashable]:
    counts: Counter[str] = Counter()
    for name, line in zip(names, lines, strict=True):
        counts[name] += 1
        if not name or counts[name] > 1:
            cause = f"two points are called '{name}'" if name else "a point has no name"
            raise source.error(cause, line)
    return typed_labels(list(names))


def fitting_layout(widths: Sequence[int], n: int) -> tuple[str, bool]:
    """The layout that most rows agree with, and whether all do."""
    misses = {
        name: sum(len(columns(row, n)) != width for row, width in enumerate(widths))
        for name, columns in LAYOUTS.items()
    }
    best = min(misses, key=misses.__getitem__)
    return best, not misses[best]


def assemble(source: Reading, records: Sequence[Record], layout: str) -> Grid:
    """Raises InputError for the first row that has not the width of the layout."""
    n = len(records)
    labels = _labels_of(source, [row.name for row in records], [row.line for row in records])
    for row, record in enumerate(records):
        columns = LAYOUTS[layout](row, n)
        if len(record.values) != len(columns):
            shape = "square" if layout == "square" else f"{layout} triangular"
            raise source.error(
                f"row {labels[row]} has {len(record.values)} values, where a {shape} matrix"
                f" of {n} points has {len(columns)}",
                record.lines.max(initial=record.line),
            )
    values, lines = np.full((n, n), np.nan), np.zeros((n, n), np.int64)
    for row, record in enumerate(records):
        columns = LAYOUTS[layout](row, n)
        place = row, slice(columns.start, columns.stop)
        lines[row] = record.line
        values[place], lines[place] = record.values, record.lines
    return Grid(labels, values, lines)


def empty_triangle(values: Floats) -> NDArray[np.bool_] | None:
    """The triangle that is all NaN, or that is all 0 while most of the other one is not."""
    if len(values) < 2 or (np.abs([values[0, -1], values[-1, 0]]) > 0).all():
        return None
    below = np.tri(len(values), k=-1, dtype=bool)
    for half in (below.T, below):
        if np.isnan(values[half]).all():
            return half
        if len(values) > 2 and not values[half].any() and (values.T[half] != 0).mean() > 0.75:
            return half
    return None


def rounding_apart(first: Floats, second: Floats, largest: float = 0.0) -> NDArray[np.bool_]:
    """Where two values differ by more than rounding: one part in a million."""
    sizes = np.maximum(np.abs(first), np.abs(second))
    whole = (first == np.rint(first)) & (second == np.rint(second))
    with np.errstate(over="ignore", invalid="ignore"):
        gaps = np.abs(first - second)
    # Noise around 0 counts as such only beside values that are much larger.
    floor = 1e-12 * min(sizes.max(initial=largest), 1e3)
    return gaps > np.where(whole, 1e-12 * sizes, 1e-6 * sizes + floor)
