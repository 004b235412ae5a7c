"""Cuts kept after they were purged, or found in another part of the tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.model.spaces import Floats

_MAX_ENTRIES_PER_CUT = 100


class CutPool:
    """The most recently used cuts, up to a capacity. Each has a tag, which is any object."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._cuts = Inequalities()
        self._matrix: Any = None
        self._last_used = np.zeros(0)
        self._tags: list[Any] = []
        self._arrivals: list[Inequalities] = []
        self._clock = 0

    def add(self, cuts: Inequalities, tags: Sequence[Any]) -> None:
        if self._capacity and len(cuts):
            self._arrivals.append(cuts)
            self._tags += tags
            if sum(map(len, self._arrivals)) > self._capacity:
                self._absorb()

    def violated(self, point: Floats, tolerance: float) -> tuple[Inequalities, list[Any]]:
        self._clock += 1
        if self._arrivals:
            self._absorb()
        cuts = self._cuts
        if not len(cuts):
            return cuts, []
        if self._matrix is None:
            self._matrix = as_matrix(cuts, len(point))
        activity = self._matrix @ point
        rows = np.flatnonzero(np.maximum(cuts.lower - activity, activity - cuts.upper) > tolerance)
        self._last_used[rows] = self._clock
        return cuts.take(rows), [self._tags[row] for row in rows.tolist()]

    def _absorb(self) -> None:
        cuts = Inequalities.of([self._cuts, *self._arrivals])
        fresh = np.full(len(cuts) - len(self._cuts), self._clock)
        last_used = np.concatenate([self._last_used, fresh])
        excess = max(len(cuts), len(cuts.indices) / _MAX_ENTRIES_PER_CUT) / self._capacity
        if excess > 1:
            newest = np.argsort(last_used, kind="stable")[::-1]
            kept = np.sort(newest[: max(1, int(0.75 * len(cuts) / excess))])
            cuts, last_used = cuts.take(kept), last_used[kept]
            self._tags = [self._tags[row] for row in kept.tolist()]
        self._cuts, self._last_used, self._arrivals, self._matrix = cuts, last_used, [], None
