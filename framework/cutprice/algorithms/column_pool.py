"""Columns in canonical form, and a pool for those that were found but not added."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from cutprice.model.columns import Column, Duals
from cutprice.model.spaces import Floats

ColumnKey = tuple[float, bytes, bytes]


def canonical(column: Column) -> Column:
    """The same column with ascending, distinct indices and no zeros, in arrays of its own."""
    indices, values = column.indices, column.values
    if len(indices) > 1 and not (indices[1:] > indices[:-1]).all():
        indices, place = np.unique(indices, return_inverse=True)
        values = np.bincount(place, values).astype(np.float64)
    kept = values != 0
    return Column(column.cost, indices[kept], values[kept], column.data)


def key_of(column: Column) -> ColumnKey:
    """Equal for equal canonical columns."""
    return column.cost, column.indices.tobytes(), column.values.tobytes()


def reduced_costs(columns: Sequence[Column], duals: Duals) -> Floats:
    """`Duals.reduced_cost` for many columns."""
    if duals.column_cuts or not columns:
        return np.array([duals.reduced_cost(column) for column in columns])
    owner = np.repeat(np.arange(len(columns)), [len(column.indices) for column in columns])
    indices = np.concatenate([column.indices for column in columns])
    values = np.concatenate([column.values for column in columns])
    gains = np.bincount(owner, values * duals.values[indices], len(columns))
    return duals.cost_weight * np.array([column.cost for column in columns]) - gains


class ColumnPool:
    """The newest columns, up to a capacity."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._columns: dict[ColumnKey, Column] = {}

    def __len__(self) -> int:
        return len(self._columns)

    def add(self, columns: Iterable[Column]) -> None:
        self._columns.update((key_of(column), column) for column in columns)
        excess = max(len(self._columns) - self._capacity, 0)
        for key in list(itertools.islice(self._columns, excess)):
            del self._columns[key]

    def discard(self, columns: Iterable[Column]) -> None:
        for column in columns:
            self._columns.pop(key_of(column), None)

    def improving(self, duals: Duals, tolerance: float) -> list[Column]:
        columns = list(self._columns.values())
        return [columns[k] for k in np.flatnonzero(reduced_costs(columns, duals) < -tolerance)]
