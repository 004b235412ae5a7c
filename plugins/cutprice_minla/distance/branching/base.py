"""What the branching rules share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.spaces import TOLERANCE, Distances

Children = Sequence[Sequence[cutprice.Inequality]]


def importance(space: Distances) -> Floats:
    """A positive score for each pair, which prefers heavy edges."""
    return 0.1 + space.weights / space.weights.max(initial=np.finfo(float).tiny)


def fractionality(values: Floats) -> Floats:
    """The distance to the nearest whole number; 0 within the tolerance."""
    distance = np.abs(values - values.round())
    return distance * (distance > TOLERANCE)


class DistanceRule(cutprice.BranchingRule):
    """Passes where it would repeat a decision: a proximal point obeys them only roughly."""

    problem = "minla"
    default = False

    def split(self, space: Any, node: cutprice.Node) -> Children | None:
        raise NotImplementedError

    def branch(self, space: Any, node: cutprice.Node) -> Children | None:
        children = self.split(space, node)
        if children and any(all(_is_taken(one, node) for one in child) for child in children):
            return None
        return children


def _is_taken(decision: cutprice.Inequality, node: cutprice.Node) -> bool:
    return any(
        isinstance(earlier, cutprice.Inequality)
        and (earlier.lower, earlier.upper) == (decision.lower, decision.upper)
        and np.array_equal(earlier.indices, decision.indices)
        and np.array_equal(earlier.values, decision.values)
        for earlier in (node.seen_from(decision.space) if decision.space else node).decisions
    )
