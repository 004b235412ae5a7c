"""Measuring a search's progress from within, and leaving one that stalls.

Work is counted in nodes and never in seconds, so a seed decides the whole search.
"""

from __future__ import annotations

import math
import weakref
from collections.abc import Mapping
from dataclasses import dataclass

import cutprice

LEAST_GAIN = 0.3  # the share of the gap that a window of nodes must close
TRIAL_NODES = 16
# Times the rival's gap: what a search on trial may leave at its root, and after its trial.
ROOT_GAP, TRIAL_GAP = 3.0, 0.9


class Progress:
    """Judges a search each time that it enters a node below the root."""

    nodes = 0
    _last: object = None

    def stalls_at(self, run: cutprice.Run, node: cutprice.Node) -> bool:
        last = [one for one in node.decisions[-1:] if isinstance(one, cutprice.Inequality)]
        name = node.depth, [(*one.indices, *one.values, one.lower, one.upper) for one in last]
        if node.depth == 0 or name == self._last:  # a node may be propagated many times
            return False
        self._last, self.nodes = name, self.nodes + 1
        return self.stalls(run, node.bound)

    def stalls(self, run: cutprice.Run, bound: float) -> bool:
        """`bound` is that of the node's parent, and so at first the root's."""
        raise NotImplementedError


@dataclass
class Pace(Progress):
    """A search stalls if its root leaves more than `widest_gap`, or if a `window` gains little."""

    widest_gap: float
    window: int
    root: float = math.inf
    _gap: float = math.inf

    def stalls(self, run: cutprice.Run, bound: float) -> bool:
        if (self.nodes - 1) % self.window:
            return False
        before, self._gap = self._gap, run.bound - run.objective
        if self.nodes == 1:
            self.root = bound
            return bound - run.cutoff > self.widest_gap
        return self._gap > (1 - LEAST_GAIN) * before


@dataclass
class Trial(Progress):
    """A search stalls unless its first nodes clearly beat the root bound of a `rival`."""

    rival: float
    _has_passed: bool = False

    def stalls(self, run: cutprice.Run, bound: float) -> bool:
        gap, rival_gap = bound - run.cutoff, self.rival - run.cutoff
        self._has_passed |= gap <= TRIAL_GAP * rival_gap
        return not self._has_passed and (gap > ROOT_GAP * rival_gap or self.nodes > TRIAL_NODES)


class _Stalled(BaseException):
    """Leaves the search as an interrupt would: its bound and its checkpoint stay valid."""


_watched: weakref.WeakKeyDictionary[cutprice.Run, Progress] = weakref.WeakKeyDictionary()


def has_stalled(
    run: cutprice.Run, method: str, progress: Progress, options: Mapping[str, object] | None = None
) -> bool:
    """Go on with a method until it ends or stalls."""
    _watched[run] = progress
    try:
        run.delegate(method, options)
    except _Stalled:
        return True
    finally:
        del _watched[run]
    return False


class StallDetection(cutprice.Propagator):
    """Lets `auto` leave a method that makes too little progress. It fixes nothing."""

    name = "stall-detection"
    problem = "maxcut"

    def propagate(self, space: cutprice.Space, node: cutprice.Node) -> None:
        progress = _watched.get(self.run)
        if progress and progress.stalls_at(self.run, node):
            raise _Stalled
