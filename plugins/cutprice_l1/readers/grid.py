"""From the rows of a square or a triangle to a full matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from cutprice.io import Source, Table, typed_labels
from cutprice_l1.cuts import Floats, Ints
from cutprice_l1.distances import cell_name, require_size

ABSENT = frozenset({"", "-", "–", "—", ".", "?", "NA"})

# The columns that row i of n holds.
LAYOUTS = {
    "square": lambda i, n: range(n),
    "lower": lambda i, n: range(i + 1),
    "upper": lambda i, n: range(i, n),
    "strictly lower": lambda i, n: range(i),
    "strictly upper": lambda i, n: range(i + 1, n),
}


class Cells(NamedTuple):
    """A matrix that is not yet checked, with the line of each cell."""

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
    def of(cls, table: Table, line: int, name: str, cells: Sequence[str]) -> Record:
        values = np.full(len(cells), np.nan)
        present = [place for place, cell in enumerate(cells) if cell not in ABSENT]
        values[present] = table.parse([cells[place] for place in present], line, "a distance")
        return cls(line, name, values, np.full(len(cells), line))

    def continued(self, more: Record) -> Record:
        values, lines = np.append(self.values, more.values), np.append(self.lines, more.lines)
        return self._replace(values=values, lines=lines)


def labels_of(source: Source, names: Sequence[str], lines: Sequence[int]) -> Sequence[Hashable]:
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


def assemble(source: Source, records: Sequence[Record], layout: str) -> Cells:
    """Raises InputError for the first row that has not the width of the layout."""
    n = len(records)
    require_size(n, lambda cause: source.error(cause, records[-1].line if records else 1))
    labels = labels_of(source, [row.name for row in records], [row.line for row in records])
    values, lines = np.full((n, n), np.nan), np.zeros((n, n), np.int64)
    for row, record in enumerate(records):
        columns = LAYOUTS[layout](row, n)
        if len(record.values) != len(columns):
            shape = "square" if layout == "square" else f"{layout} triangular"
            raise source.error(
                f"row {labels[row]} has {len(record.values)} values, where a {shape} matrix"
                f" of {n} points has {len(columns)}",
                record.lines.max(initial=record.line),
            )
        lines[row] = record.line
        values[row, columns], lines[row, columns] = record.values, record.lines
    return _completed(source, Cells(labels, values, lines))


def _completed(source: Source, cells: Cells) -> Cells:
    """Mirror a triangle if the other one is empty, or is all zeros."""
    labels, values, lines = cells
    below = np.tri(len(values), k=-1, dtype=bool)
    for half, name in ((below.T, "upper"), (below, "lower")):
        zeros = len(values) > 2 and not values[half].any() and values.T[half].all()
        if zeros:
            source.note(f"the {name} triangle is all zeros, so the other one is used")
        if zeros or np.isnan(values[half]).all():
            values, lines = np.where(half, values.T, values), np.where(half, lines.T, lines)
            break
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    if np.isnan(values).any():
        row, column = np.argwhere(np.isnan(values))[0]
        cause = f"the distance in {cell_name(labels, row, column)} is missing"
        raise source.error(cause, lines[row, column])
    return Cells(labels, values, lines)
