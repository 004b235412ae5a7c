"""The cuts of a whole search, stored once, so that an open node needs only their numbers."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_maxcut.arrays import Floats, Ints


class Pool:
    """Rows with upper sides. Each keeps its number for as long as it stays."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._rows = cutprice.Inequalities()
        self._numbers = np.zeros(0, dtype=np.int64)
        self._last_use = np.zeros(0, dtype=np.int64)
        self._issued = self._clock = 0

    def store(self, rows: cutprice.Inequalities, numbers: Ints) -> Ints:
        """Note that rows are in use. Those with the number −1 are new; returns all numbers."""
        self._clock += 1
        self._last_use[np.searchsorted(self._numbers, numbers[numbers >= 0])] = self._clock
        new, numbers = np.flatnonzero(numbers < 0), numbers.copy()
        numbers[new] = self._issued + np.arange(len(new))
        self._issued += len(new)
        self._rows = cutprice.Inequalities.of([self._rows, rows.take(new)])
        self._numbers = np.append(self._numbers, numbers[new])
        self._last_use = np.append(self._last_use, np.full(len(new), self._clock))
        capacity = max(self._capacity, 4 * len(rows))
        if len(self._rows) > capacity:
            kept = np.sort(np.argsort(-self._last_use, kind="stable")[: 3 * capacity // 4])
            self._rows = self._rows.take(kept)
            self._numbers, self._last_use = self._numbers[kept], self._last_use[kept]
        return numbers

    def fetch(self, numbers: Ints) -> tuple[cutprice.Inequalities, Ints]:
        """The rows that are still stored, and their places among `numbers`."""
        places = np.searchsorted(self._numbers, numbers)
        present = np.flatnonzero(np.append(self._numbers, -1)[places] == numbers)
        return self._rows.take(places[present]), present

    def violated(
        self, point: Floats, tolerance: float, limit: int, known: Ints
    ) -> tuple[cutprice.Inequalities, Ints]:
        """The most violated rows whose numbers are not `known`, and their numbers."""
        rows, excess = self._rows, np.empty(len(self._rows))
        _excess(rows.indptr, rows.indices, rows.values, rows.upper, point, excess)
        excess[np.searchsorted(self._numbers, known[known >= 0])] = 0.0
        found = np.flatnonzero(excess > tolerance)
        merit = excess[found] / np.diff(rows.indptr)[found]
        found = found[np.argsort(-merit, kind="stable")[:limit]]
        return rows.take(found), self._numbers[found]


@cutprice.kernel(fastmath=True)
def _excess(
    indptr: Ints, indices: Ints, values: Floats, sides: Floats, point: Floats, excess: Floats
) -> None:
    for row in range(len(sides)):
        total = -sides[row]
        for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
            total += values[entry] * point[np.uint64(indices[entry])]
        excess[row] = total
