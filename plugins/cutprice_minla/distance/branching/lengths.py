"""Branching on the variables d, alone or summed at a node."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.distance.branching.base import Children, DistanceRule, fractionality, importance
from cutprice_minla.distance.spaces import BinaryDistances


class OnVariable(DistanceRule):
    """Two children: a pair has a length, or it has not."""

    name = "branch-on-variable"
    space = BinaryDistances
    default = True

    def split(self, space: BinaryDistances, node: cutprice.Node) -> Children | None:
        scores = space.table(fractionality(node.point)) * importance(space.distances)[:, None]
        if not scores.any():
            return None
        index = scores.argmax()
        return [[cutprice.Inequality(index, lower=1)], [cutprice.Inequality(index, upper=0)]]


class OnDistance(DistanceRule):
    """A child for each length of a pair whose length is most in doubt."""

    name = "branch-on-distance"
    space = BinaryDistances

    def split(self, space: BinaryDistances, node: cutprice.Node) -> Children | None:
        table = space.table(node.point)
        doubt = fractionality(table.max(axis=1))
        if not doubt.any():
            return None
        likely_lengths = (table > 0.3).sum(axis=1).clip(1)
        pair = (likely_lengths * doubt * importance(space.distances)).argmax()
        lengths = space.lengths[np.argsort(-table[pair], kind="stable")]
        indices = space.coordinate(pair, lengths)
        allowed = indices[node.upper[indices] > 0.5]
        return [[cutprice.Inequality(index, lower=1)] for index in allowed]


class OnDegreeBig(DistanceRule):
    """Two children: a node has another at a long distance, so is near a border, or it has not."""

    name = "branch-on-degree-big"
    space = BinaryDistances

    def split(self, space: BinaryDistances, node: cutprice.Node) -> Children | None:
        n = space.n
        doubt = fractionality(space.degrees(node.point))
        # The distance n − ⌊n/4⌋ halves the positions. Others follow once that one is settled.
        for length in sorted(range(n // 2 + 1, n), key=lambda k: abs(k - (n - n // 4))):
            if doubt[:, length].any():
                indices = space.around(int(doubt[:, length].argmax()), length)
                return [
                    [cutprice.Inequality(indices, upper=0)],
                    [cutprice.Inequality(indices, lower=1)],
                ]
        return None
