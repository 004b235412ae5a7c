"""The formulation's variables in SCIP, read and tightened as arrays over all coordinates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import Model, Variable

from cutprice.model.formulation import Structure
from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats, Integers

INTEGRALITY = 1e-6
Bounds = tuple[Integers, Floats, Floats]


class Variables:
    """`coordinates` lists those that are SCIP's variables; `place` is its inverse, or -1."""

    def __init__(self, structure: Structure, lp: bool) -> None:
        blocks = list(structure.blocks.values())

        def joined(arrays: list[Any], dtype: type = np.float64) -> Any:
            return np.concatenate([np.zeros(0, dtype), *arrays])

        self.cost: Floats = joined([block.cost for block in blocks])
        self.integer = joined([block.integer for block in blocks], bool)
        self.priced = joined([np.full(block.space.size, block.priced) for block in blocks], bool)
        self.lower: Floats = joined([block.lower for block in blocks])
        self.upper: Floats = joined([block.upper for block in blocks])
        self.lower, self.upper = self.whole(np.arange(structure.size), self.lower, self.upper)
        self.coordinates = np.flatnonzero(~self.priced & lp)
        self.place = np.full(structure.size, -1)
        self.place[self.coordinates] = np.arange(len(self.coordinates))
        self.handles: list[Variable] = []
        self._coordinate_of: dict[int, int] = {}

    def create(self, model: Model, cost_factor: float, stopped: Callable[[], bool]) -> None:
        arrays = (self.lower, self.upper, cost_factor * self.cost, self.integer)
        rows = zip(*(array[self.coordinates].tolist() for array in arrays), strict=True)
        for number, (lower, upper, cost, integer) in enumerate(rows):
            kind = "C" if not integer else "B" if lower >= 0 and upper <= 1 else "I"
            self.handles.append(model.addVar("", kind, max(lower, -1e20), min(upper, 1e20), cost))
            if not number % 4096 and stopped():
                return

    def transform(self, model: Model) -> None:
        """From here on, use the variables of the problem that SCIP solves."""
        self.handles = [model.getTransformedVar(handle) for handle in self.handles]
        pointers = (handle.ptr() for handle in self.handles)
        self._coordinate_of = dict(zip(pointers, self.coordinates.tolist(), strict=True))

    def coordinate_of(self, handle: Variable) -> int:
        return self._coordinate_of[handle.ptr()]

    def read(self, getter: Callable[[Variable], float], default: Floats | None = None) -> Floats:
        """One number per coordinate: `getter` of its variable, or else `default`."""
        values = np.zeros(len(self.place)) if default is None else default.copy()
        values[self.coordinates] = np.fromiter(map(getter, self.handles), float, len(self.handles))
        return values

    def local_bounds(self) -> tuple[Floats, Floats]:
        lower = self.read(Variable.getLbLocal, self.lower)
        upper = self.read(Variable.getUbLocal, self.upper)
        return np.where(lower <= -1e20, -np.inf, lower), np.where(upper >= 1e20, np.inf, upper)

    def whole(self, indices: Integers, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The bounds, rounded inwards where the coordinate is integer."""
        integer = self.integer[indices]
        return (
            np.where(integer, np.ceil(lower - INTEGRALITY), lower),
            np.where(integer, np.floor(upper + INTEGRALITY), upper),
        )

    def split(self, rows: Inequalities) -> tuple[Bounds, Inequalities]:
        """The rows that bound one variable each, as bounds; and the others."""
        single = np.flatnonzero(np.diff(rows.indptr) == 1)
        entries = rows.indptr[single]
        usable = (self.place[rows.indices[entries]] >= 0) & (rows.values[entries] != 0)
        single, entries = single[usable], entries[usable]
        indices, factor = rows.indices[entries], rows.values[entries]
        first, second = rows.lower[single] / factor, rows.upper[single] / factor
        lower, upper = np.where(factor > 0, first, second), np.where(factor > 0, second, first)
        others = np.ones(len(rows), dtype=bool)
        others[single] = False
        return (indices, *self.whole(indices, lower, upper)), rows.take(np.flatnonzero(others))
