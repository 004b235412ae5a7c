"""Branching on the variables d, alone or summed at a node."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.spaces import TOLERANCE, BinaryDistances, Distances


def importance(space: Distances) -> Floats:
    """A positive score for each pair, which prefers heavy edges."""
    return 0.1 + space.weights / space.weights.max(initial=np.finfo(float).tiny)


def fractionality(values: Floats) -> Floats:
    """The distance to the nearest whole number; 0 within the tolerance."""
    distance = np.abs(values - values.round())
    return distance * (distance > TOLERANCE)


class LengthRule(cutprice.BranchingRule):
    problem = "minla"
    space = BinaryDistances


class OnVariable(LengthRule):
    """Two children: a pair has a length, or it has not."""

    name = "branch-on-variable"
    priority = 10

    def branch(
        self, space: BinaryDistances, node: cutprice.Node
    ) -> list[cutprice.Inequality] | None:
        scores = space.table(fractionality(node.point)) * importance(space.distances)[:, None]
        if not scores.any():
            return None
        index = scores.argmax()
        return [cutprice.Inequality(index, lower=1), cutprice.Inequality(index, upper=0)]


class OnDistance(LengthRule):
    """A child for each length of a pair whose length is most in doubt."""

    name = "branch-on-distance"
    default = False

    def branch(
        self, space: BinaryDistances, node: cutprice.Node
    ) -> list[cutprice.Inequality] | None:
        table = space.table(node.point)
        doubt = fractionality(table.max(axis=1))
        if not doubt.any():
            return None
        likely_lengths = (table > 0.3).sum(axis=1).clip(1)
        pair = (likely_lengths * doubt * importance(space.distances)).argmax()
        lengths = space.lengths[np.argsort(-table[pair], kind="stable")]
        indices = space.coordinate(pair, lengths)
        allowed = indices[node.upper[indices] > 0.5]
        return [cutprice.Inequality(index, lower=1) for index in allowed]


class OnDegreeBig(LengthRule):
    """Two children: a node has another at a long distance, so is near a border, or it has not."""

    name = "branch-on-degree-big"
    default = False

    def branch(
        self, space: BinaryDistances, node: cutprice.Node
    ) -> list[cutprice.Inequality] | None:
        n = space.n
        doubt = fractionality(space.degrees(node.point))
        # The distance n − ⌊n/4⌋ halves the positions. Others follow once that one is settled.
        for length in sorted(range(n // 2 + 1, n), key=lambda k: abs(k - (n - n // 4))):
            if doubt[:, length].any():
                indices = space.around(int(doubt[:, length].argmax()), length)
                return [
                    cutprice.Inequality(indices, upper=0),
                    cutprice.Inequality(indices, lower=1),
                ]
        return None
