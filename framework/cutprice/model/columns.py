"""What passes between the framework and a pricer: duals in, columns out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from cutprice.model.inequalities import as_indices, filled
from cutprice.model.spaces import Floats, Space


class Column:
    """A non-negative variable, given by its cost and its sparse image in a priced space.

    Columns with the same cost and image are the same column. `data` is the plugin's own; it must
    be JSON for the column to be kept in a checkpoint.
    """

    __slots__ = ("cost", "data", "indices", "values")

    def __init__(
        self,
        cost: float,
        indices: int | Iterable[int] | ArrayLike,
        values: ArrayLike = 1.0,
        data: Any = None,
    ) -> None:
        self.cost = float(cost)
        self.indices = as_indices(indices)
        self.values = filled(values, len(self.indices))
        self.data = data

    def __repr__(self) -> str:
        return f"Column({self.cost:g}, {self.indices.tolist()}, {self.values.tolist()})"


@dataclass(frozen=True, eq=False)
class ColumnCut:
    """A cut that no space can express: lower <= sum of coefficient(column) * value <= upper."""

    coefficient: Callable[[Column], float]
    lower: float = -math.inf
    upper: float = math.inf
    data: Any = None


@dataclass(frozen=True, eq=False)
class Duals:
    """The duals of all rows, cuts and branching decisions, folded into the pricer's space.

    A column's reduced cost is `cost_weight * cost - values @ image`, less `dual * coefficient` for
    each of `column_cuts`, and it improves when that is negative. `cost_weight` is 1 when
    minimising, -1 when maximising, and 0 when the master is infeasible (Farkas pricing).
    """

    values: Floats
    cost_weight: float = 1.0
    column_cuts: Sequence[tuple[ColumnCut, float]] = ()

    def reduced_cost(self, column: Column) -> float:
        """The reduced cost of one column."""
        gain = float(self.values[column.indices] @ column.values)
        gain += sum(dual * cut.coefficient(column) for cut, dual in self.column_cuts)
        return self.cost_weight * column.cost - gain


@dataclass(frozen=True, eq=False)
class Priced:
    """A pricer's answer, where a plain list of columns does not say enough.

    `complete`: if any allowed column has a negative reduced cost, `columns` holds such a column.
    An exact pricer that leaves the proof to a later stage sets it to False.
    `least`: no allowed column has a lower reduced cost.
    `total`: the sum of reduced cost times value, over this space's columns, is at least this in
    every solution. Either number gives a Lagrangian bound, and must hold also after a stop.
    """

    columns: Iterable[Column] = ()
    complete: bool = True
    least: float | None = None
    total: float | None = None


class Point:
    """The values of all spaces and priced columns, as a formulation's `decode` receives them."""

    def __init__(
        self,
        values_in: Callable[[Space], Floats],
        columns: Mapping[Space, Sequence[tuple[Column, float]]],
    ) -> None:
        self._values_in = values_in
        self._columns = columns

    def __getitem__(self, space: Space) -> Floats:
        return self._values_in(space)

    def columns(self, space: Space) -> Sequence[tuple[Column, float]]:
        """The columns of a priced space that have a positive value, each with that value."""
        return self._columns[space]
