"""Branching on three nodes: on which is in the middle, or on their perimeter, which is even."""

from __future__ import annotations

import functools

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.branching.base import Children, DistanceRule, importance
from cutprice_minla.distance.spaces import TOLERANCE, BinaryDistances, Distances


@functools.lru_cache(maxsize=1)
def triangles(space: Distances) -> tuple[Ints, Floats]:
    """The three pairs of each triple that has them all, and how much they matter."""
    later = np.triu(space.index >= 0)
    tails, heads = np.sort(space.pairs, axis=1).T
    pair, third = np.nonzero(later[tails] & later[heads])
    others = space.index[space.pairs[pair], third[:, None]]
    sides = np.column_stack([pair, others])
    return sides, importance(space)[sides].sum(axis=1)


class OnTriangle(DistanceRule):
    """Three children, one for each node of a triple that may lie between the other two."""

    name = "branch-on-triangle"
    default = True
    priority = 10
    space = Distances
    slack = cutprice.Option(
        "least", "Which slack of the three triangles to maximise.", choices=("least", "total")
    )

    def split(self, space: Distances, node: cutprice.Node) -> Children | None:
        sides, weight = triangles(space)
        lengths = node.point[sides]
        slacks = lengths.sum(axis=1, keepdims=True) - 2 * lengths
        least = slacks.min(axis=1)
        scores = (least if self.slack == "least" else slacks.sum(axis=1)) * (least > TOLERANCE)
        if not scores.any():
            return None
        best = (scores * weight).argmax()
        signs = 1 - 2 * np.eye(3)
        return [
            [cutprice.Inequality(sides[best], signs[longest], 0, 0)]
            for longest in slacks[best].argsort(kind="stable")
        ]


def _odd_triangle(space: Distances, point: Floats, below: float = np.inf) -> Ints | None:
    """The sides of a triangle whose perimeter is far from even, and less than `below`."""
    sides, weight = triangles(space)
    perimeters = point[sides].sum(axis=1)
    oddness = 1 - np.abs(perimeters % 2 - 1)
    scores = oddness * weight * ((oddness > TOLERANCE) & (perimeters < below))
    return sides[scores.argmax()] if scores.any() else None


class OnOddCycle(DistanceRule):
    """Two children: a 3-cycle is shorter or longer than an odd number."""

    name = "branch-on-odd-cycle"
    space = Distances

    def split(self, space: Distances, node: cutprice.Node) -> Children | None:
        point = node.point
        sides = _odd_triangle(space, point)
        if sides is None:
            return None
        even = point[sides].sum() // 2 * 2
        return [
            [cutprice.Inequality(sides, upper=even)],
            [cutprice.Inequality(sides, lower=even + 2)],
        ]


class OnTightCycle(DistanceRule):
    """Four children: a 3-cycle fills three positions in one of three ways, or is 6 or longer."""

    name = "branch-on-tight-cycle"
    space = BinaryDistances

    def split(self, space: BinaryDistances, node: cutprice.Node) -> Children | None:
        y = space.distances
        sides = _odd_triangle(y, node.seen_from(y).point, below=6)
        if sides is None:
            return None
        tight = [
            [cutprice.Inequality(index, lower=1) for index in space.coordinate(sides, lengths)]
            for lengths in 1 + np.eye(3, dtype=np.int64)
        ]
        return [*tight, [cutprice.Inequality(sides, lower=6, space=y)]]
