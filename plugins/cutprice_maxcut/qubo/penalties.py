"""Penalties that no good solution pays, cut down lest they swamp the other digits."""

from __future__ import annotations

import dataclasses

import numpy as np

from cutprice_maxcut.arrays import Floats, Side
from cutprice_maxcut.qubo.polynomial import Polynomial


class CappedPenalties:
    """`capped` has the same optimum: no penalty is above twice all that its variable can gain."""

    def __init__(self, polynomial: Polynomial) -> None:
        sign, pairs = polynomial.sign, polynomial.pairs
        linear, quadratic = sign * polynomial.linear, sign * polynomial.quadratic
        self._gains: Floats = linear.clip(min=0) + np.bincount(
            pairs.ravel(), quadratic.clip(min=0).repeat(2), polynomial.n
        )
        self._original = polynomial
        self.capped = dataclasses.replace(
            polynomial,
            linear=sign * np.maximum(linear, -2 * self._gains),
            quadratic=sign * np.maximum(quadratic, -2 * self._gains[pairs].min(axis=1)),
        )

    def repaired(self, ones: Side) -> Side:
        """A solution that pays no capped penalty, and is no worse under the caps."""
        ones = ones & (self.capped.linear == self._original.linear)
        pairs = self.capped.pairs[self.capped.quadratic != self._original.quadratic]
        for pair in pairs[ones[pairs].all(axis=1)]:
            ones[pair[self._gains[pair].argmin()]] &= not ones[pair].all()
        return ones
