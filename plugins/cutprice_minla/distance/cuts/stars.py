"""Star inequalities (1.2): the distances from a node to s others sum to at least ⌊(s + 1)²/4⌋."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.cuts.completion import AT_MOST, Completion
from cutprice_minla.distance.spaces import TOLERANCE, Distances


def nearest_first(matrix: Floats) -> tuple[Ints, Floats]:
    """For each node, the others from near to far, and the running sums of their distances."""
    apart = matrix + np.diag(np.full(len(matrix), np.inf))
    nearest = np.argsort(apart, axis=1, kind="stable")[:, :-1]
    return nearest, np.take_along_axis(matrix, nearest, axis=1).cumsum(axis=1)


class Stars(cutprice.Separator):
    """The most violated star at each node, exactly."""

    name = "star"
    problem = "minla"
    space = Distances

    def last_leaves(self, violations: Floats) -> Ints:
        return violations.argmax(axis=1)

    def separate(self, space: Distances, point: Floats) -> cutprice.Inequalities:
        completion = Completion(space, point)
        nearest, totals = nearest_first(completion.costs[AT_MOST])
        ranks = np.floor(np.arange(2, space.n + 1) ** 2 / 4)
        violations = ranks - totals
        centres = np.flatnonzero(violations.max(axis=1) > TOLERANCE)
        last = self.last_leaves(violations[centres])
        leaves = nearest[centres]
        taken = np.arange(space.n - 1) <= last[:, None]
        tails = np.broadcast_to(centres[:, None], leaves.shape)
        return completion.rows(tails, leaves, taken.astype(float), ranks[last])


class SparserStars(Stars):
    """The smallest violated star at each node, exactly."""

    name = "sparser-star"

    def last_leaves(self, violations: Floats) -> Ints:
        return (violations > TOLERANCE).argmax(axis=1)
