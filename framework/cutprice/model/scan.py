"""The order in which a separator tries its candidates (MinLA thesis, 4.3.3)."""

from __future__ import annotations

import numpy as np

from cutprice.model.spaces import Integers


class Scan:
    """Fixed, random, or resuming where the last call stopped."""

    def __init__(self, mode: str = "resume", rng: np.random.Generator | None = None) -> None:
        self.mode = mode
        self.rng = rng or np.random.default_rng(0)
        self._start = 0

    def order(self, count: int) -> Integers:
        """The numbers below `count`, in the order to try them."""
        if self.mode == "random":
            return self.rng.permutation(count)
        start = self._start % count if count and self.mode == "resume" else 0
        return np.roll(np.arange(count), -start)

    def advance(self, tried: int) -> None:
        """Say how many entries of the last order were tried."""
        self._start += int(tried)
