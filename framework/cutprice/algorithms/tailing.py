"""Tailing off: when more rounds of cuts no longer pay."""

from __future__ import annotations

import math
from collections.abc import Sequence

# Without an incumbent, the gap is taken to be this share of the bound.
_ASSUMED_GAP = 0.05


def has_tailed_off(bounds: Sequence[float], cutoff: float, rounds: int, gain: float) -> bool:
    """Whether the last `rounds` rounds closed less than the share `gain` of the gap."""
    if not rounds or len(bounds) <= rounds:
        return False
    before = bounds[-1 - rounds]
    gap = cutoff - before if math.isfinite(cutoff) else _ASSUMED_GAP * abs(before)
    return bounds[-1] - before <= gain * gap
