"""Spaces: vectors whose type states what holds for every feasible point."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from cutprice.model.nodes import Node

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Space:
    """`size` coordinates that are linear in a formulation's columns.

    A subclass is a promise about every feasible point, and carries the data that its components
    need. A component attaches to each exposed space that is an instance of its `space`. Spaces
    compare by identity; a dataclass needs `eq=False`.
    """

    size: int

    def __init__(self, size: int) -> None:
        self.size = int(size)

    def centre(self) -> Floats | None:
        """A point well inside the feasible set, for deep separation; None if none is known."""
        return None


class Partition(Space):
    """One coordinate per item. Columns are sets of items, and each item is in exactly one."""

    def groups(self, node: Node) -> tuple[list[list[int]], list[tuple[int, int]]]:
        """Ryan-Foster's decisions at a node, as a pricer needs them.

        Returns the groups of items that a column takes whole or not at all, and the pairs of
        groups that it may not take both. A pair (g, g) forbids the group g.
        """
        from cutprice.model.nodes import Filter

        decided = [one.data for one in node.decisions if isinstance(one, Filter)]
        pairs = [data for data in decided if isinstance(data, list) and len(data) == 3]
        group = np.arange(self.size)
        for relation, first, second in pairs:
            if relation == "together":
                group[group == group[second]] = group[first]
        names, group = np.unique(group, return_inverse=True)
        members: list[list[int]] = [[] for _ in names]
        for item, number in enumerate(group.tolist()):
            members[number].append(item)
        apart = {(int(group[a]), int(group[b])) for relation, a, b in pairs if relation == "apart"}
        return members, sorted(apart)
