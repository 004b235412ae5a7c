"""Ryan and Foster's branching: two items are in the same column, or in different ones.

In a fractional set partition with distinct columns, some pair is together to a fractional extent.
Items with large duals come first, since they are the hardest to place.
"""

from __future__ import annotations

import collections
import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cutprice.ground.options import Option
from cutprice.model.columns import Column, Columns
from cutprice.model.nodes import Filter, Node
from cutprice.model.partition import Partition
from cutprice.model.search_components import BranchingRule

_FRACTIONAL = 1e-6
Pair = tuple[int, int]


class RyanFoster(BranchingRule):
    """Branches on whether two items share a column."""

    name = "ryan-foster"
    space = Partition
    probes = Option(6, "The most pairs that are tried at a node.", minimum=0)
    rounds = Option(3, "The most pricing rounds in the trial of a child.", minimum=0)

    @functools.cached_property
    def _closed(self) -> collections.Counter[Pair]:
        return collections.Counter()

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
        weights = np.abs(node.duals) + (0.1 * np.abs(node.duals).mean() or 1.0)
        merit = weights[together.row] * weights[together.col] * np.cbrt(fraction)
        order = np.argsort(-merit * (fraction > 0.01 * fraction.max()), kind="stable")
        order = order[fraction[order] > max(_FRACTIONAL, 0.01 * fraction.max())]
        pairs = list(zip(together.row[order].tolist(), together.col[order].tolist(), strict=True))
        return _children(self._best(pairs, node) if self.probes and len(pairs) > 1 else pairs[0])

    def _best(self, pairs: list[Pair], node: Node) -> Pair:
        """Half of the probes go to pairs that have closed a child elsewhere in the tree."""
        proven = sorted(filter(self._closed.get, pairs), key=lambda pair: -self._closed[pair])
        sign = 1 if self.run.problem.sense_of(self.run.instance) == "min" else -1
        value = sign * node.probe([])
        gap, scores = sign * self.run.cutoff - value, {}
        for pair in list(dict.fromkeys(proven[: self.probes // 2] + pairs))[: self.probes]:
            gains = [sign * node.probe(child, self.rounds) - value for child in _children(pair)]
            self._closed[pair] += sum(gain >= gap for gain in gains)
            scores[pair] = math.prod(max(min(gain, gap), _FRACTIONAL) for gain in gains)
            if min(gains) >= gap:
                break
        return max(scores, key=scores.__getitem__)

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


def _children(pair: Pair) -> list[Filter]:
    return [Filter(["together", *pair]), Filter(["apart", *pair])]
