"""The space of the arc variables."""

from __future__ import annotations

from dataclasses import dataclass

from cutprice_atsp.assignment import Assignment, Ints
from cutprice_subtours import Routes


@dataclass(eq=False)
class Arcs(Routes):
    """One coordinate for each arc that may be used. The feasible points are tours."""

    n: int
    tails: Ints
    heads: Ints
    assignment: Assignment

    # On the class, because checkpoints identify a space by the attributes of the instance.
    directed, times, root = True, 1, None

    def __post_init__(self) -> None:
        self.size = len(self.tails)
