"""Ryan and Foster's branching: two items are in the same column, or in different ones.

In a fractional set partition with distinct columns, some pair is together to a fractional extent.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cutprice.model.columns import Column, Columns
from cutprice.model.nodes import Filter, Node
from cutprice.model.partition import Partition
from cutprice.model.search_components import BranchingRule

_FRACTIONAL = 1e-6


class RyanFoster(BranchingRule):
    """Branches on whether two items share a column."""

    name = "ryan-foster"
    space = Partition

    def branch(self, space: Partition, node: Node) -> Sequence[Filter] | None:
        from scipy import sparse

        support = [(column, value) for column, value in node.columns if len(column.indices)]
        if not support:
            return None
        starts = np.cumsum([0, *(len(column.indices) for column, _ in support)])
        items = np.concatenate([column.indices for column, _ in support])
        members = sparse.csr_array((np.ones(len(items)), items, starts), (len(support), space.size))
        values = sparse.diags_array([value for _, value in support])
        together = sparse.triu(members.T @ values @ members, k=1).tocoo()
        fraction = np.minimum(together.data, 1 - together.data)
        if not len(fraction) or fraction.max() <= _FRACTIONAL:
            return None
        best = fraction.argmax()
        pair = int(together.row[best]), int(together.col[best])
        return [Filter(["together", *pair]), Filter(["apart", *pair])]

    def allows(self, space: Partition, data: Any, column: Column) -> bool:
        relation, first, second = data
        items = column.indices.tolist()
        if relation == "together":
            return (first in items) == (second in items)
        return first not in items or second not in items

    def allows_each(self, space: Partition, data: Any, columns: Columns) -> np.ndarray:
        relation, first, second = data
        pair = np.zeros(space.size)
        pair[[first, second]] = 1
        return columns.dot(pair) != (1 if relation == "together" else 2)
