"""Pseudo-costs: the mean rise of the bound per unit that branching has moved a coordinate."""

from __future__ import annotations

import numpy as np

from cutprice.model.spaces import Floats, Integers


class Pseudocosts:
    """Direction 0 is down, and 1 is up."""

    def __init__(self, size: int) -> None:
        self.counts = np.zeros((2, size))
        self._gains = np.zeros((2, size))
        self._all_counts, self._all_gains = np.zeros((2, 1)), np.zeros((2, 1))

    def record(self, index: int, direction: int, distance: float, gain: float) -> None:
        rate = max(gain, 0.0) / max(distance, 1e-3)
        self.counts[direction, index] += 1
        self._gains[direction, index] += rate
        self._all_counts[direction, 0] += 1
        self._all_gains[direction, 0] += rate

    def gains(self, indices: Integers, fractions: Floats) -> Floats:
        """The expected gains in both directions. An untried coordinate counts as a mean one."""
        counts = self.counts[:, indices]
        mean = self._all_gains / np.maximum(self._all_counts, 1) if self._all_gains.any() else 1.0
        rates = np.where(counts > 0, self._gains[:, indices] / np.maximum(counts, 1), mean)
        return rates * (fractions, 1 - fractions)


def scores(gains: Floats, least: float) -> Floats:
    """The product rule: both children should gain."""
    return np.maximum(gains[0], least) * np.maximum(gains[1], least)
