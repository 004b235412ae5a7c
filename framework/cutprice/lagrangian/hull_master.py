"""The master problem over the convex hull of a bundle of the oracle's points.

In the weights of the points it is piecewise quadratic. A Newton step fixes the rows with positive
multipliers, solves the quadratic program over the simplex, and searches along the line to it.
"""

from __future__ import annotations

import numpy as np

from cutprice.lagrangian.dual import Dual
from cutprice.model.spaces import Floats

_CAPACITY = 100
_ENTRIES = 30_000_000  # the most numbers in a bundle's points
_NEWTON_STEPS = 3
_IDLE_STEPS = 20
_DESCENT = 0.1  # the share of the predicted decrease that makes a step serious
_LEAST_T, _MOST_T = 3e-3, 1e4
_PATIENCE = 30  # null steps in a row that shorten t
_HOPELESS = 1000


class HullMaster:
    """Keeps Ax − b of each point, and their Gram matrix over the rows with a multiplier."""

    steps_per_round = 10

    def __init__(self, dual: Dual, point: Floats) -> None:
        self._dual = dual
        capacity = int(np.clip(_ENTRIES // max(len(point), 1), 5, _CAPACITY))
        self._points = np.zeros((capacity, len(point)))
        self._values, self._weights, self._idle = np.zeros((3, capacity))
        self._points[0], self._values[0], self._weights[0] = point, dual.objective @ point, 1.0
        self._size, self._null_steps = 1, 0
        self.t = 0.1

    @property
    def exhausted(self) -> bool:
        return self._null_steps >= _HOPELESS

    def rows_changed(self) -> None:
        dual, size = self._dual, self._size
        self._excess = np.zeros((len(self._points), len(dual.upper)))
        self._excess[:size] = (dual.matrix @ self._points[:size].T).T - dual.upper
        self._active = np.zeros(len(dual.upper), bool)
        self._gram = np.zeros((len(self._points),) * 2)

    def judge(self, vertex: Floats, decrease: float, predicted: float) -> bool:
        """Learn from the oracle's answer, and say whether the step is serious."""
        self._add(vertex)
        serious = decrease > _DESCENT * max(predicted, 0.0)
        self._null_steps = 0 if serious else self._null_steps + 1
        if serious and decrease >= 0.5 * predicted:
            self.t = min(1.3 * self.t, _MOST_T)
        elif not serious and self._null_steps % _PATIENCE == 0:
            self.t = max(0.7 * self.t, _LEAST_T)
        return serious

    def _add(self, vertex: Floats) -> None:
        """Take a new point, in place of the longest unused or of the lighter of two merged."""
        size, weights = self._size, self._weights
        self._idle[:size] = np.where(weights[:size] > 0, 0, self._idle[:size] + 1)
        slot = int(self._idle[:size].argmax())
        if self._idle[slot] < _IDLE_STEPS and size < len(weights):
            slot, self._size = size, size + 1
        elif not self._idle[slot]:
            slot, other = np.argsort(weights)[:2]
            weights[other] += weights[slot]
            shift = weights[slot] / weights[other] * (self._points[slot] - self._points[other])
            self._store(other, self._points[other] + shift)
        weights[slot] = self._idle[slot] = 0
        self._store(slot, vertex)

    def _store(self, slot: int, point: Floats) -> None:
        size = self._size
        self._points[slot], self._values[slot] = point, self._dual.objective @ point
        self._excess[slot] = self._dual.excess(point)
        products = self._excess[:size] @ (self._excess[slot] * self._active)
        self._gram[slot, :size] = self._gram[:size, slot] = products

    def solve(self) -> Floats:
        size, t = self._size, self.t
        excess, weights = self._excess[:size], self._weights[:size]
        values, gram = self._values[:size] / t, self._gram[:size, :size]
        residual = self._dual.centre / t + weights @ excess
        for step in range(_NEWTON_STEPS):
            changed = np.flatnonzero((residual > 0) != self._active)
            if step and not len(changed):
                break
            self._active = residual > 0
            columns = excess[:, changed]
            gram += (columns * np.where(self._active[changed], 1.0, -1.0)) @ columns.T
            gradient = excess @ np.maximum(residual, 0.0) - values
            move = simplex_step(gram, gradient, weights)
            slope = move @ excess
            length = _line_search(residual, slope, float(move @ values))
            weights += length * move
            residual += length * slope
        np.maximum(weights, 0.0, out=weights)
        weights /= weights.sum()
        return weights @ self._points[:size]


def simplex_step(hessian: Floats, gradient: Floats, weights: Floats) -> Floats:
    """The move d with weights + d in the simplex that minimises gradient·d + dᵀHd / 2."""
    size = len(weights)
    hessian = hessian + np.eye(size) * (1e-12 * hessian.trace() / size + 1e-14)
    move, support = np.zeros(size), weights > 0
    slopes = gradient - gradient @ weights
    support[slopes.argmin()] = True
    for _ in range(2 * size + 10):
        inside = np.flatnonzero(support)
        system = np.ones((len(inside) + 1,) * 2)
        system[:-1, :-1], system[-1, -1] = hessian[inside][:, inside], 0.0
        change = np.linalg.solve(system, np.append(-slopes[inside], 0.0))[:-1]
        room = np.full(len(inside), np.inf)
        np.divide((weights + move)[inside], -change, out=room, where=change < 0)
        blocking = int(room.argmin())
        change *= min(room[blocking], 1.0)
        move[inside] += change
        slopes += change @ hessian[inside]
        if room[blocking] < 1.0:
            move[inside[blocking]], support[inside[blocking]] = -weights[inside[blocking]], False
            continue
        entering = int(slopes.argmin())
        if support[entering] or slopes[entering] >= slopes[inside].min() - 1e-14:
            break
        support[entering] = True
    return move


def _line_search(residual: Floats, slope: Floats, reward: float) -> float:
    """The s in [0, 1] that minimises |(residual + s·slope)₊|² / 2 − s·reward, or nearly."""
    length = 1.0
    start = float(np.maximum(residual, 0.0) @ slope) - reward
    for _ in range(8):
        end = float(np.maximum(residual + length * slope, 0.0) @ slope) - reward
        if start >= 0 or end <= -0.1 * start:
            break
        length *= max(start / (start - end), 0.3)
    return length
