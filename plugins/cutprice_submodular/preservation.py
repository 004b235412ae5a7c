"""The preservation rules (Goldengorin and Pardalos, Corollary 2.3), and the PPA that repeats them.

An interval [S, T] keeps an optimum without an element whose addition does not improve S, and with
an element whose removal does not improve T.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import cutprice

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def preserve(
    improvements: Callable[[Mask], Floats], low: Mask, high: Mask, stopped: Callable[[], bool]
) -> tuple[Mask, Mask]:
    """Narrow [low, high] until neither rule applies, or until `stopped()`.

    `improvements(chosen)` says by how much flipping each element alone improves that set. One rule
    is applied to all elements at once, since it leaves the end that it looks at unchanged.
    """
    high = high & (low | ~(improvements(low) <= 0))
    while (high != low).any() and not stopped():
        joining = high & ~low & (improvements(high) <= 0)
        if not joining.any():
            break
        low = low | joining
        leaving = high & ~low & (improvements(low) <= 0)
        if not leaving.any():
            break
        high = high & ~leaving
    return low, high


class SubmodularSpace(cutprice.Space):
    """Binary variables that choose a set, whose best objective is submodular in it.

    When minimising it is supermodular. No constraint may tie the variables to each other.
    """

    def improvements(self, chosen: Mask) -> Floats:
        """By how much flipping each element alone improves the objective of the chosen set.

        It is infinite where that makes an infeasible set feasible, and minus infinity for the
        reverse. NaN says that nothing is known.
        """
        raise NotImplementedError


class Preservation(cutprice.Propagator):
    """Fix the elements of a set that the preservation rules decide."""

    name = "preservation"
    space = SubmodularSpace

    def propagate(
        self, space: SubmodularSpace, node: cutprice.Node
    ) -> tuple[Floats, Floats] | None:
        low, high = node.lower > 0.5, node.upper > 0.5
        new_low, new_high = preserve(space.improvements, low, high, lambda: self.run.stopped)
        if (new_low == low).all() and (new_high == high).all():
            return None
        return new_low.astype(float), new_high.astype(float)
