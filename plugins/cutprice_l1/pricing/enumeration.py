"""Exact pricing: an enumeration of all cuts that are heavier than a threshold.

A cut with signs s weighs (Σw − E)/2, where E = Σ w_ij s_i s_j is its energy. Points are fixed in
one order. With h the first derivatives at the free points, a node's energy is at least that of its
fixed points, less Σ|h_j|, plus the least energy of the free points alone. The latter comes from the
same search on ever longer tails of the order. A spectral bound is tried where this one fails, and
the last few points are read from a table.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_l1.cuts import Floats, Ints, Sides, signs_of
from cutprice_l1.pricing.spectra import Spectra, reaches

HALF_TABLE = 4  # the table holds twice as many points
NODES_PER_CALL = 100_000
NODES_PER_TAIL = 20_000


class HeavyCuts(NamedTuple):
    """If `complete`, no other cut is heavier than the threshold."""

    sides: Sides
    complete: bool
    nodes: int = 0


def heavy_cuts(
    weights: Floats,
    threshold: float,
    *,
    limit: int = 1,
    nodes: float = math.inf,
    stopped: Callable[[], bool] = lambda: False,
) -> HeavyCuts:
    """Up to `limit` cuts that are heavier than `threshold`, within a budget of `nodes`.

    The empty cut counts as a cut.
    """
    order = _branching_order(weights)
    scale = 2.0 ** math.frexp(np.abs(weights).max(initial=0.0))[1]
    tree = _Tree(weights[np.ix_(order, order)] / scale)
    tree.bound_tails(max(threshold / scale, 1e-12), stopped)
    energy = tree.weights.sum() / 2 - 2 * threshold / scale
    signs, complete = tree.search(0, energy, limit, nodes, stopped)
    sides = np.zeros((len(signs), len(weights)), bool)
    sides[:, order] = signs < 0
    return HeavyCuts(sides, complete, tree.nodes)


def _branching_order(weights: Floats) -> Ints:
    """Next is always the point that is tied most strongly to those before it."""
    strength = np.square(weights / (np.abs(weights).max(initial=0.0) or 1.0))
    score = 0.5 * strength.sum(axis=1)
    order = np.empty(len(weights), np.int64)
    for position in range(len(order)):
        order[position] = point = score.argmax()
        score += strength[point]
        score[point] = -np.inf
    return order


class _Tree:
    def __init__(self, weights: Floats) -> None:
        self.weights = weights
        self.nodes = 0
        n = len(weights)
        half = min(HALF_TABLE, (n - 1) // 2)
        self.leaf = n - 2 * half
        self.patterns = signs_of((np.arange(2**half)[:, None] >> np.arange(half)) % 2 == 1)
        signs = np.hstack(
            [np.repeat(self.patterns, 2**half, axis=0), np.tile(self.patterns, (2**half, 1))]
        )
        fields = signs @ weights[self.leaf :, self.leaf :]
        self.table = (fields * signs).sum(axis=1).reshape(2**half, 2**half) / 2
        self.spectra = Spectra.of(weights, self.leaf)
        self.tails = np.full(n + 1, -1e300)
        self.tails[self.leaf] = self.table.min()

    def bound_tails(self, slack: float, stopped: Callable[[], bool]) -> None:
        """Lower bounds on the energy of each tail, exact to within `slack` while that is cheap."""
        n, exact = len(self.weights), True
        for first in range(self.leaf - 1, 0, -1):
            self.tails[first] = self.tails[first + 1] - np.abs(self.weights[first, first:]).sum()
            # The margin grows with the tail, so that the shorter tails can prune ties.
            margin, energy = slack * (n - first) / n, -self.tails[first] + slack
            budget = self.nodes + NODES_PER_TAIL
            while exact:
                signs, complete = self.search(first, energy, 16, budget, stopped)
                if len(signs):
                    tail = signs[:, first:]
                    energy = ((tail @ self.weights[first:, first:]) * tail).sum(1).min() / 2
                    energy -= margin
                if complete:
                    self.tails[first] = max(self.tails[first], energy)
                    break
                exact = self.nodes < budget and not stopped()

    def search(
        self, first: int, energy: float, limit: int, budget: float, stopped: Callable[[], bool]
    ) -> tuple[Floats, bool]:
        """Signs of the points from `first` on with less than this energy, and if that is all."""
        n = len(self.weights)
        fields, energies, signs = np.zeros((n + 1, n)), np.zeros(n + 1), np.ones(n + 1)
        fields[first + 1] = self.weights[first]
        tried, found = np.zeros(n + 1, np.int64), np.ones((limit, n))
        state = np.array([first + 1, 0, 0])
        while state[0] > first and state[1] < limit and self.nodes < budget and not stopped():
            state[2] = 0
            _search(
                *(self.weights, self.tails, self.patterns, self.table, *self.spectra),
                *(fields, energies, signs, tried, found, state),
                *(first, float(energy), int(min(NODES_PER_CALL, budget - self.nodes + 1))),
            )
            self.nodes += int(state[2])
        return found[: state[1]], bool(state[0] == first and state[1] < limit)


@cutprice.kernel(fastmath=True)
def _search(
    weights: Floats,
    tails: Floats,
    patterns: Floats,
    table: Floats,
    vectors: Floats,
    values: Floats,
    traces: Floats,
    shifts: Floats,
    fields: Floats,
    energies: Floats,
    signs: Floats,
    tried: Ints,
    found: Floats,
    state: Ints,
    first: int,
    energy: float,
    budget: int,
) -> None:
    """Depth-first search that resumes from `state`: the depth, the cuts found, the nodes."""
    n = len(weights)
    leaf = n - 2 * patterns.shape[1]
    squares, sums = np.empty(n), np.empty((2, len(table)))
    depth, count, nodes = state[0], state[1], 0
    while depth > first and nodes < budget and count < len(found):
        if depth == leaf:
            needed = energy - energies[depth]
            count = _read_table(patterns, table, fields, depth, needed, signs, sums, found, count)
            depth -= 1
        elif tried[depth] == 2:
            depth -= 1
        else:
            nodes += 1
            sign = -1.0 if (fields[depth, depth] > 0) == (tried[depth] == 0) else 1.0
            signs[depth] = sign
            tried[depth] += 1
            child = depth + 1
            energies[child] = energies[depth] + sign * fields[depth, depth]
            pull = 0.0
            for point in range(np.uint64(child), np.uint64(n)):
                field = fields[depth, point] + sign * weights[depth, point]
                fields[child, point] = field
                pull += abs(field)
            needed = energy - energies[child]
            if tails[child] - pull < needed and (
                child == leaf
                or not reaches(vectors, values, traces, shifts, fields, child, needed, squares)
            ):
                tried[child] = 0
                depth = child
    state[0], state[1], state[2] = depth, count, nodes


@cutprice.kernel(fastmath=True)
def _read_table(
    patterns: Floats,
    table: Floats,
    fields: Floats,
    leaf: int,
    energy: float,
    signs: Floats,
    sums: Floats,
    found: Floats,
    count: int,
) -> int:
    """Append the completions with less than this energy to `found`, and return its new length."""
    size, half = patterns.shape
    for part in range(2):
        for pattern in range(size):
            total = 0.0
            for point in range(half):
                total += patterns[pattern, point] * fields[leaf, leaf + part * half + point]
            sums[part, pattern] = total
    for row in range(size):
        below = energy - sums[0, row]
        for column in range(size):
            if table[row, column] + sums[1, column] < below and count < len(found):
                for point in range(leaf):
                    found[count, point] = signs[point]
                for point in range(half):
                    found[count, leaf + point] = patterns[row, point]
                    found[count, leaf + half + point] = patterns[column, point]
                count += 1
    return count
