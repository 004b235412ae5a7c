"""What every rule returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side


class Step(NamedTuple):
    """A simpler graph. `lift` turns each of its cuts into an original one, heavier by `offset`."""

    graph: Graph
    offset: float
    lift: Callable[[Side], Side]

    def then(self, later: Step) -> Step:
        """This step and one that starts from its graph, as one."""
        first, second = self.lift, later.lift
        return Step(later.graph, self.offset + later.offset, lambda side: first(second(side)))
