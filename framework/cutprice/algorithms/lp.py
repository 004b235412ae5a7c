"""What the search asks of an LP engine. No bound rests on an engine's answers being right."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats, Integers

Mask = NDArray[np.bool_]


class LpStatus(enum.Enum):
    """How a solve ended."""

    OPTIMAL = enum.auto()
    INFEASIBLE = enum.auto()
    UNBOUNDED = enum.auto()
    # The dual value has reached the given limit.
    CUT_OFF = enum.auto()
    # Out of iterations, or interrupted. The duals can be read.
    UNFINISHED = enum.auto()
    FAILED = enum.auto()


class LinearProgram(Protocol):
    """min cost @ x with lower <= x <= upper and two-sided rows; each solve starts from the last.

    A `matrix` is a SciPy CSR array without duplicate entries. `iterations` counts all so far.
    """

    iterations: int

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, matrix: Any) -> None:
        """Each row of `matrix` holds the entries of one new column."""

    def add_rows(self, lower: Floats, upper: Floats, matrix: Any) -> None:
        """Each row of `matrix` is a new row."""

    def remove_columns(self, removed: Mask) -> None:
        """The others keep their order."""

    def remove_rows(self, removed: Mask) -> None:
        """The others keep their order."""

    def set_costs(self, columns: Integers, cost: Floats) -> None:
        """Change the costs of some columns."""

    def set_bounds(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        """Change the bounds of some columns."""

    def solve(self, limit: float = math.inf, iterations: int | None = None) -> LpStatus:
        """Solve, or stop at a dual value of `limit` or after so many iterations."""

    def solution(self) -> tuple[float, Floats, Floats]:
        """The value, the point, and the duals: positive where a row's lower side binds."""

    def farkas(self) -> Floats:
        """After INFEASIBLE: multipliers of the rows, signed like duals, that show it."""

    def idle(self) -> tuple[Mask, Mask]:
        """The columns and the rows that can go without harm to the next solve."""

    def state(self) -> tuple[np.ndarray, np.ndarray]:
        """A warm start, as one item for each column and for each row."""

    def restore(self, columns: np.ndarray, rows: np.ndarray) -> None:
        """Start the next solve from a `state`, from which idle items may have been dropped.

        A point and its duals may stand for it. An engine ignores a state that it cannot use.
        """

    def sharpen(self) -> None:
        """Work to the tightest tolerances from now on."""

    def interrupt(self, stop: bool = True) -> None:
        """End the present solve and all later ones, from any thread; or take that back."""


@dataclass(frozen=True, eq=False)
class IntegerProgram:
    """A minimisation in which only values below `limit` are of interest."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    rows: Inequalities
    limit: float = math.inf
    max_nodes: int = -1
