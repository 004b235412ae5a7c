"""The subtour constraints: a tour uses fewer than |S| arcs within each proper set S of cities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice_atsp.assignment import Assignment, Floats, Ints
from cutprice_atsp.light_cuts import light_cuts


@dataclass(eq=False)
class Arcs(cutprice.Space):
    """One coordinate for each arc that may be used. The feasible points are tours."""

    n: int
    tails: Ints
    heads: Ints
    assignment: Assignment

    def __post_init__(self) -> None:
        self.size = len(self.tails)


class Subtours(cutprice.ConstraintHandler):
    """Forbid each set of cities that the point leaves less than once."""

    name = "subtour-elimination"
    space = Arcs

    def separate(self, space: Arcs, point: Floats) -> Iterator[cutprice.Inequality]:
        for cities in light_cuts(space.n, space.tails, space.heads, point):
            within = np.flatnonzero(cities[space.tails] & cities[space.heads])
            yield cutprice.Inequality(within, upper=cities.sum() - 1)
