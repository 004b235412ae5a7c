"""The space of set partitioning."""

from __future__ import annotations

import numpy as np

from cutprice.model.nodes import Filter, Node
from cutprice.model.spaces import Space


class Partition(Space):
    """One coordinate per item. Columns are sets of items, and each item is in exactly one."""

    def groups(self, node: Node) -> tuple[list[list[int]], list[tuple[int, int]]]:
        """Ryan-Foster's decisions at a node, as a pricer needs them.

        Returns the groups of items that a column takes whole or not at all, and the pairs of
        groups that it may not take both. A pair (g, g) forbids the group g.
        """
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
