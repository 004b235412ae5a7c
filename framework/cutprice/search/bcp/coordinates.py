"""The coordinates of all blocks, end to end, as arrays."""

from __future__ import annotations

import functools

import numpy as np

from cutprice.algorithms.domains import BIG_M, Domains, without_big_m
from cutprice.model.formulation import Structure
from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats, Integers

INTEGRALITY = 1e-6
_INFINITE = 1e20


class Coordinates:
    """`variables` lists those that are not priced. `cost` is that of a minimisation.

    A `bannable` coordinate is whole, priced and unsigned: at zero it rules out columns, and needs
    no row.
    """

    def __init__(self, structure: Structure, sign: float) -> None:
        size = structure.size
        self.rows = Inequalities.of(structure.rows)
        self.rows.lower, self.rows.upper = _infinite(self.rows.lower), _infinite(self.rows.upper)
        self.cost, lower, upper = np.zeros(size), np.zeros(size), np.full(size, np.inf)
        self.priced, self.integer = np.ones(size, bool), np.zeros(size, bool)
        for block in structure.blocks.values():
            span = block.span
            self.cost[span], lower[span], upper[span] = sign * block.cost, block.lower, block.upper
            self.priced[span], self.integer[span] = block.priced, block.integer
        self.lower, self.upper = self.whole(np.arange(size), _infinite(lower), _infinite(upper))
        self.variables = np.flatnonzero(~self.priced)
        self.reach = float(np.abs([self.lower, self.upper]).max(initial=0.0))
        self.cost_size = float(np.abs(self.cost).sum())
        self.integer_variables = self.integer & ~self.priced
        self.bannable = self.priced & self.integer & (self.lower == 0)
        if np.abs(self.rows.values).max(initial=0.0) > BIG_M:
            bounds = self.implied or (self.lower, self.upper)
            self.rows = without_big_m(self.rows, *bounds, self.integer)

    @functools.cached_property
    def domains(self) -> Domains:
        return Domains(self.rows)

    @functools.cached_property
    def largest_entries(self) -> Floats:
        """The size of each coordinate's largest coefficient in the rows."""
        sizes = np.zeros(len(self.cost))
        np.maximum.at(sizes, self.rows.indices, np.abs(self.rows.values))
        return sizes

    @functools.cached_property
    def implied(self) -> tuple[Floats, Floats] | None:
        """The bounds that the rows imply; None if the variables' own are all finite."""
        if self.reach < np.inf:
            return None
        lower, upper = self.lower.copy(), self.upper.copy()
        feasible = self.domains.tighten(lower, upper, self.integer)
        return (lower, upper) if feasible else (self.lower, self.upper)

    def whole(self, indices: Integers, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The bounds, rounded inwards where the coordinate is integer."""
        integer = self.integer[indices]
        return (
            np.where(integer, np.ceil(lower - INTEGRALITY), lower) + 0.0,
            np.where(integer, np.floor(upper + INTEGRALITY), upper),
        )

    def split(self, rows: Inequalities) -> tuple[tuple[Integers, Floats, Floats], Inequalities]:
        """The bounds that some rows amount to, and the rows that those do not replace."""
        single = np.flatnonzero(np.diff(rows.indptr) == 1)
        single = single[rows.values[rows.indptr[single]] != 0]
        indices, factor = rows.indices[rows.indptr[single]], rows.values[rows.indptr[single]]
        first, second = rows.lower[single] / factor, rows.upper[single] / factor
        lower, upper = np.where(factor > 0, first, second), np.where(factor > 0, second, first)
        lower, upper = self.whole(indices, lower, upper)
        others = np.ones(len(rows), dtype=bool)
        others[single[~self.priced[indices] | (self.bannable[indices] & (upper <= 0))]] = False
        return (indices, lower, upper), rows.take(np.flatnonzero(others))


def _infinite(sides: Floats) -> Floats:
    return np.where(np.abs(sides) >= _INFINITE, np.copysign(np.inf, sides), sides)
