"""The betweenness relaxation by a first-order method: cutting planes with no simplex.

Each round adds violated rows and takes proximal steps, min c·x + |x − centre|² / 2γ, each solved
roughly by one pass of coordinate ascent on the rows' multipliers y. However rough y ≥ 0 is,
b·y + Σ min(0, c − Aᵀy) is a valid bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats
from cutprice_minla.betweenness import families
from cutprice_minla.betweenness.families import Rows
from cutprice_minla.betweenness.pentagons import pentagons
from cutprice_minla.betweenness.walks import ParityGraphs

PASSES = 15
FIRST_STEP, LAST_STEP, STEP_GROWTH = 0.03, 0.4, 1.1  # γ, for weights of mean 1
FIRST_TOLL, LAST_TOLL = 0.08, 0.001
PENTAGON_TOLL = 0.02  # below it, pentagons are sought too
SLOW_DECAY, FAST_DECAY = 0.97, 0.85
SETTLED = 0.04  # the point has settled once its value gains less than this share of the lag
FEW_ROWS = 3  # new rows per node


class Multipliers(NamedTuple):
    """A split of the cost into layers, each with a bound.

    `triples[k, i, j]` is the multiplier λ of the equation of three nodes, in any one of its six
    places. Let layer k weigh the pair ij with w(i, j) − λ. An order costs `bound` plus, for each
    k, what its cut in layer k weighs above `floors[k]`, which no cut goes below.
    """

    bound: float
    triples: Floats
    floors: Floats


class DualAscent:
    """`bound` is the best so far, and `value` the cost of the present, nearly feasible, point."""

    def __init__(self, graph: Graph, rng: np.random.Generator, stop: Flag) -> None:
        self._graph, self._rng, self._stop = graph, rng, stop
        self._unit = float(graph.weights.mean())
        self._cost = np.tile(graph.weights / self._unit, graph.n)
        self._x = np.zeros(graph.n * graph.m)
        self._signature = rng.random(len(self._x))
        self._rows, self._y = Rows.none(graph), np.zeros(0)
        self._best = (self._rows, self._y)
        self._families: list[families.Family] = [
            families.odd_cycles,
            families.triples,
            families.stars,
        ]
        self._toll, self._step = FIRST_TOLL, FIRST_STEP
        self.bound = self.value = self._bound_of(self._y, self._error_of(self._y))
        self.work = 0

    @property
    def exact(self) -> bool:
        """Whether separation has stopped overlooking long inequalities."""
        return self._toll <= LAST_TOLL

    def advance(self) -> int:
        """One round. Returns the number of rows that it added."""
        added = self._separate()
        if not self._stop[0]:
            before = self.value
            self._descend()
            # Small steps and short rows move the point quickest; the opposite closes the bound.
            settled = self.value - before < SETTLED * (self.value - self.bound)
            growth = STEP_GROWTH if settled else 1 / STEP_GROWTH
            self._step = min(max(growth * self._step, FIRST_STEP), LAST_STEP)
            decay = FAST_DECAY if settled else SLOW_DECAY
            if added < FEW_ROWS * self._graph.n:
                decay = FAST_DECAY**4
            self._toll = max(decay * self._toll, LAST_TOLL)
            if self._toll < PENTAGON_TOLL and pentagons not in self._families:
                self._families.append(pentagons)
        return added

    def multipliers(self) -> Multipliers:
        """What stands behind `bound`."""
        n, (rows, y) = self._graph.n, self._best
        recipe = rows.recipes.T @ (self._unit * y)
        deficit = np.minimum(self._cost - rows.matrix.T @ y, 0.0).reshape(n, -1).sum(axis=1)
        floors = recipe[n**3 :] + self._unit * deficit
        return Multipliers(self.bound, recipe[: n**3].reshape(n, n, n), floors)

    def _separate(self) -> int:
        graphs = ParityGraphs(self._graph, self._x, self._toll, self._stop)
        parts = [self._rows]
        for family in self._families:
            if self._stop[0]:
                return 0
            parts.append(families.write_out(graphs, family(graphs, self._rng)))
        rows, known = Rows.join(parts), len(self._y)
        _, distinct = np.unique(rows.matrix @ self._signature + rows.lower, return_index=True)
        distinct = self._rng.permutation(distinct)
        self._rows = rows.take(distinct)
        self._y = np.append(self._y, np.zeros(len(rows.lower) - known))[distinct]
        return int((distinct >= known).sum())

    def _descend(self) -> None:
        matrix, lower, _ = self._rows
        shifted = self._x - self._step * (self._cost - matrix.T @ self._y)
        y, total = self._step * self._y, np.zeros(len(lower))
        indptr, indices = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        _ascend(indptr, indices, matrix.data, lower, y, total, shifted, self._x, PASSES, self._stop)
        self._y = y / self._step
        # The mean of the passes is steadier; the last pass is further on.
        candidates = (self._y, total / (self._step * PASSES))
        error = self._error_of(np.maximum(*candidates))
        for candidate in candidates:
            bound = self._bound_of(candidate, error)
            if bound > self.bound:
                self.bound, self._best = bound, (self._rows, candidate)
        self.value = self._unit * float(self._graph.m + self._cost @ self._x)
        self.work += PASSES * (matrix.nnz + len(self._x)) + self._graph.n * len(self._x)
        used = np.flatnonzero(total > 0)
        self._rows, self._y = self._rows.take(used), self._y[used]

    def _bound_of(self, y: Floats, error: float) -> float:
        deficit = np.minimum(self._cost - self._rows.matrix.T @ y, 0.0).sum()
        return self._unit * float(self._graph.m + (self._rows.lower * y).sum() + deficit - error)

    def _error_of(self, y: Floats) -> float:
        """Of the bound for multipliers up to y. A term is rounded once for each entry of its
        column, and fewer than 64 times in the sums over rows or columns.
        """
        matrix, lower, _ = self._rows
        roundings = np.bincount(matrix.indices).max(initial=0) + 64
        sizes = np.abs(lower) + np.diff(matrix.indptr) * float(np.abs(matrix.data).max(initial=0))
        return 2.0**-53 * float(roundings * (sizes @ y) + 64 * self._cost.sum())


@cutprice.kernel(fastmath=True, error_model="numpy")
def _ascend(
    indptr: NDArray[np.uint32],
    indices: NDArray[np.uint32],
    values: NDArray[np.int16],
    lower: Floats,
    y: Floats,
    total: Floats,
    shifted: Floats,
    centre: Floats,
    passes: int,
    stop: Flag,
) -> None:
    """y is γ times the multipliers. x is `shifted` = centre − γ c + Aᵀy, clipped to [0, 1]."""
    for _ in range(passes):
        if stop[0]:
            return
        for row in range(len(lower)):
            short, norm = lower[row], 0
            for entry in range(indptr[row], indptr[row + 1]):
                short -= values[entry] * min(max(shifted[indices[entry]], 0.0), 1.0)
                norm += values[entry] * values[entry]
            change = max(short / max(norm, 1), -y[row])
            if change != 0:
                y[row] += change
                for entry in range(indptr[row], indptr[row + 1]):
                    shifted[indices[entry]] += change * values[entry]
            total[row] += y[row]
        for column in range(len(centre)):
            x = min(max(shifted[column], 0.0), 1.0)
            shifted[column] += x - centre[column]
            centre[column] = x
