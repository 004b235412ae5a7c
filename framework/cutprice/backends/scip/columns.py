"""Priced columns in SCIP. They are continuous and have no upper bound, which would hide a dual."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscipopt import Model, Variable
from scipy import sparse

from cutprice.algorithms.column_pool import ColumnKey, canonical, key_of
from cutprice.model.columns import Column, ColumnCut
from cutprice.model.formulation import Block, Structure
from cutprice.model.spaces import Floats, Space

POSITIVE = 1e-9


def checked(column: Column, block: Block) -> Column:
    """The column in canonical form. Raises ValueError if it breaks a promise of its space."""
    column = canonical(column)
    indices, values = column.indices, column.values
    if len(indices) and not 0 <= indices[0] <= indices[-1] < block.space.size:
        raise ValueError(f"{column} lies outside the {block.space.size} coordinates of its space")
    if not math.isfinite(column.cost + values.sum()):
        raise ValueError(f"{column} holds NaN or infinity")
    if len(indices) and values.min() < block.lower[0]:
        raise ValueError(f"{column} has a negative entry, and its space is not signed")
    if len(indices) and block.integer[0] and (values != np.rint(values)).any():
        raise ValueError(f"{column} has a fractional entry, and its space is integer")
    if block.min_cost and column.cost < block.min_cost:
        raise ValueError(f"{column} costs less than the min_cost of its space")
    return column


class Columns:
    """Every column of the master, oldest first, with the block that each belongs to."""

    def __init__(self, model: Model, structure: Structure, cost_factor: float) -> None:
        self._model = model
        self._size = structure.size
        self._cost_factor = cost_factor
        self.blocks = [block for block in structure.blocks.values() if block.priced]
        self.in_use = bool(self.blocks)
        self.listed: list[tuple[Block, Column]] = []
        self.handles: list[Variable] = []
        self.cut_blocks: dict[ColumnCut, Block] = {}
        self._known: set[tuple[int, ColumnKey]] = set()
        self._images: Any = sparse.csc_array((self._size, 0))

    def __len__(self) -> int:
        return len(self.listed)

    def knows(self, block: Block, column: Column) -> bool:
        return (id(block), key_of(column)) in self._known

    def add(self, block: Block, columns: Sequence[Column], priced: bool) -> None:
        """Create a variable for each checked column that is new."""
        for column in columns:
            if not self.knows(block, column):
                self._known.add((id(block), key_of(column)))
                self.listed.append((block, column))
                cost = self._cost_factor * column.cost
                self.handles.append(self._model.addVar("", "C", 0.0, None, cost, priced))

    def transform(self) -> None:
        self.handles = [self._model.getTransformedVar(handle) for handle in self.handles]

    def images(self, first: int = 0) -> Any:
        """The images of the columns from `first` on, in block coordinates."""
        if first:
            return self._stacked(first)
        if self._images.shape[1] < len(self):
            fresh = self._stacked(self._images.shape[1])
            self._images = sparse.hstack([self._images, fresh], format="csc")
        return self._images

    def coefficients(self, cut: ColumnCut, first: int = 0) -> Floats:
        home = self.cut_blocks[cut]
        return np.array(
            [cut.coefficient(one) if block is home else 0.0 for block, one in self.listed[first:]],
            dtype=np.float64,
        )

    def lp_values(self) -> Floats:
        values = np.fromiter(map(Variable.getLPSol, self.handles), float, len(self))
        # A column outside the LP reports its best bound, which may be infinite.
        return np.where((values > POSITIVE) & (values < 1e19), values, 0.0)

    def support(self, values: Floats) -> dict[Space, list[tuple[Column, float]]]:
        """The columns with a positive value, by space."""
        chosen: dict[Space, list[tuple[Column, float]]] = {b.space: [] for b in self.blocks}
        for number in np.flatnonzero(values).tolist():
            block, column = self.listed[number]
            chosen[block.space].append((column, float(values[number])))
        return chosen

    def integer(self) -> np.ndarray:
        """Whether each column must take a whole value."""
        whole = {block: bool(block.integer.all()) for block in self.blocks}
        return np.array([whole[block] for block, _ in self.listed], dtype=bool)

    def costs(self) -> Floats:
        return np.array([column.cost for _, column in self.listed], dtype=np.float64)

    def _stacked(self, first: int) -> Any:
        listed = self.listed[first:]
        indptr = np.cumsum([0, *(len(column.indices) for _, column in listed)])
        indices = [np.zeros(0, int), *(block.start + column.indices for block, column in listed)]
        values = [np.zeros(0), *(column.values for _, column in listed)]
        shape = (self._size, len(listed))
        return sparse.csc_array((np.concatenate(values), np.concatenate(indices), indptr), shape)
