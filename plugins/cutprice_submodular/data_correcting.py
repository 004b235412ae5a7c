"""The DC algorithm for any set function (Goldengorin and Pardalos, 2.6, 3.2 and 3.7).

A subproblem is an interval [S, T] with a debt: the sum of the corrections made on the way to it,
by which the optimum of its ancestors may exceed its own.
"""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_submodular.functions import SetFunction
from cutprice_submodular.preservation import Floats, Mask, preserve

ORDER_HELP = "The preservation rules look this many levels beyond the next."


class FunctionSearch(cutprice.Method):
    """Data correcting that knows the function by its values alone."""

    name = "data-correcting"
    problem = ("submodular", "supermodular")
    exposes, constructs = (), False
    order = cutprice.Option(0, ORDER_HELP, minimum=0)
    branching = cutprice.Option(
        "binary", "Split on one element, or along a chain.", choices=("binary", "non-binary")
    )

    def solve(self, instance: SetFunction, run: cutprice.Run) -> None:
        search = _Search(instance, run, self.order, self.branching == "binary")
        run.explore(search.expand, depth_first=True)


def sorted_bound(bottom: float, top: float, gains: Floats, losses: Floats) -> float:
    """The Khachaturov-Minoux bound, level by level.

    A set with i more elements than S is worth at most z(S) plus the i best gains, and at most z(T)
    plus the |T∖S| − i best losses.
    """
    upwards = np.cumsum([bottom, *np.sort(gains)[::-1]])
    downwards = np.cumsum([top, *np.sort(losses)[::-1]])
    return float(np.minimum(upwards, downwards[::-1]).max())


def _flipped(chosen: Mask, element: int) -> Mask:
    other = chosen.copy()
    other[element] = not other[element]
    return other


class _Stopped(Exception):
    """Leaves a subproblem between two calls of a function that may be slow."""


class _Search:
    def __init__(self, function: SetFunction, run: cutprice.Run, order: int, binary: bool) -> None:
        self._function, self._run, self._order, self._binary = function, run, order, binary
        self._best = function.sign * run.objective

    def expand(self, subproblem: cutprice.Subproblem) -> list[cutprice.Subproblem]:
        n, sign = self._function.n, self._function.sign
        low, high, debt = subproblem.decisions or ([], range(n), 0.0)
        ceiling = math.inf if subproblem.bound is None else sign * subproblem.bound
        self._run.count_nodes(1)
        try:
            return self._visit(np.isin(range(n), low), np.isin(range(n), high), debt, ceiling)
        except _Stopped:
            return [subproblem]

    def _visit(self, low: Mask, high: Mask, debt: float, bound: float) -> list[cutprice.Subproblem]:
        run, sign = self._run, self._function.sign
        while True:
            free = np.flatnonzero(high & ~low)
            low, high = preserve(
                lambda chosen, free=free: self._improvements(chosen, free),  # type: ignore[misc]
                low,
                high,
                lambda: False,
            )
            free = np.flatnonzero(high & ~low)
            gains, losses = (self._improvements(end, free)[free] for end in (low, high))
            bound = min(bound, debt + sorted_bound(self._z(low), self._z(high), gains, losses))
            if not len(free) or bound <= max(sign * run.cutoff, self._best + run.epsilon):
                run.settle(sign * bound)
                return []

            joins = losses.min() < gains.min()
            end, increments = (high, losses) if joins else (low, gains)
            k, least = int(free[increments.argmin()]), float(increments.min())
            if self._order and self._fades(end, k, free[free != k]):
                run.settle(sign * min(bound, self._best + debt))
            elif debt + least <= run.epsilon:
                debt += least
            else:
                break
            low, high = (_flipped(low, k), high) if joins else (low, _flipped(high, k))
        if not self._binary:  # a chain may end by dropping one end of the interval
            run.settle(sign * min(bound, debt + max(self._z(low), self._z(high))))
        return [
            cutprice.Subproblem(
                [*(np.flatnonzero(end).tolist() for end in ends), debt], sign * bound
            )
            for ends in self._split(low, high, free[np.argsort(-gains * losses, kind="stable")])
        ]

    def _split(self, low: Mask, high: Mask, ranked: np.ndarray) -> list[tuple[Mask, Mask]]:
        """Disjoint intervals that hold an optimum of [low, high].

        If a chain S+k1, S+k1+k2, ... reaches a set Q with z(Q) ≤ z(S), then [Q, T] can go (Theorem
        2.8), and the rest is [S, T−k1], [S+k1, T−k2], .... The same holds downwards from T.
        """
        first = int(ranked[0])
        if not self._binary:
            up, down = self._chain(low, first, ranked), self._chain(high, first, ranked)
            upwards = len(up) <= len(down)
            parts = []
            for k in up if upwards else down:
                inside, outside = (_flipped(low, k), high), (low, _flipped(high, k))
                parts.append(outside if upwards else inside)
                low, high = inside if upwards else outside
            return parts[::-1]
        return [(_flipped(low, first), high), (low, _flipped(high, first))]

    def _chain(self, end: Mask, first: int, free: np.ndarray) -> list[int]:
        """Elements whose flips lead, by steepest descent, to a set that is no better than `end`.

        If there is none, it is all of them: the other end, whose value has been seen.
        """
        chain, reached = [first], _flipped(end, first)
        while len(chain) < len(free) and self._z(reached) > self._z(end):
            rest = free[reached[free] == end[free]]
            chain.append(int(rest[self._improvements(reached, rest)[rest].argmin()]))
            reached = _flipped(reached, chain[-1])
        return chain

    def _fades(self, end: Mask, k: int, others: np.ndarray) -> bool:
        """The rule of order r: whether flipping k stops paying after any r flips of others.

        The sets on which it still pays are seen on the way, so none of them is lost.
        """
        waiting = [(end, 0, 0)]
        while waiting:
            chosen, start, depth = waiting.pop()
            if self._z(_flipped(chosen, k)) > self._z(chosen):
                if depth == self._order:
                    return False
                for index in range(start, len(others)):
                    waiting.append((_flipped(chosen, others[index]), index + 1, depth + 1))
        return True

    def _improvements(self, chosen: Mask, among: np.ndarray) -> Floats:
        changes = np.full(len(chosen), np.nan)
        changes[among] = [self._z(_flipped(chosen, k)) for k in among]
        return changes - self._z(chosen)

    def _z(self, chosen: Mask) -> float:
        if self._run.stopped:
            raise _Stopped
        value = self._function(chosen)
        if value > self._best:
            self._best = value
            self._run.submit(chosen)
        return value
