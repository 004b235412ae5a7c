"""Local search for heavy cuts, on dense or sparse weights: descent, tabu search and annealing.

A cut is a spin s_i = ±1 per node. With the field h = Ws, moving node i across gains s_i h_i.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Flag, Floats, Ints, Side, never_stop

LEAST_GAIN = 1e-11  # of the largest weight; smaller gains may be rounding errors
DENSE_FROM = 0.3  # the density at which whole rows are faster than neighbour lists


class Rows(NamedTuple):
    """A symmetric matrix by rows. A row of n entries is dense, and has no `columns`."""

    indptr: Ints
    columns: Ints
    values: Floats

    @classmethod
    def of(cls, weights: Graph | ArrayLike) -> Rows:
        if isinstance(weights, Graph):
            if 2 * weights.m <= DENSE_FROM * weights.n**2:
                indptr, neighbours, edge_ids = weights.adjacency
                return cls(np.array(indptr), np.array(neighbours), weights.weights[edge_ids])
            matrix = np.zeros((weights.n, weights.n))
            matrix[weights.edges[:, 0], weights.edges[:, 1]] = weights.weights
            weights = matrix + matrix.T
        matrix = np.array(weights, dtype=np.float64, order="C")
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"the weights must be a square matrix, not of shape {matrix.shape}")
        np.fill_diagonal(matrix, 0.0)
        largest = np.abs(matrix).max(initial=0.0)
        if not math.isfinite(largest) or np.abs(matrix - matrix.T).max(initial=0) > 1e-9 * largest:
            raise ValueError("the weights must be finite and symmetric")
        n = len(matrix)
        return cls(n * np.arange(n + 1), np.empty(0, np.int64), ((matrix + matrix.T) / 2).ravel())

    @property
    def n(self) -> int:
        return len(self.indptr) - 1


def improve_cuts(
    weights: Graph | ArrayLike,
    sides: ArrayLike,
    *,
    steps: int = 0,
    rng: np.random.Generator | None = None,
    stop: Flag | None = None,
) -> tuple[Side, Floats]:
    """Improve each row of `sides`, and return the best cut met from each, and its weight.

    `weights` is a graph or a symmetric matrix. Each start descends until no single node gains by
    changing sides, and then makes `steps` moves of tabu search, each of which takes O(n) time.
    The search ends early once `stop[0]` is set.
    """
    return improve(Rows.of(weights), sides, steps, rng or np.random.default_rng(0), stop)


def find_cut(
    weights: Graph | ArrayLike,
    *,
    rng: np.random.Generator | None = None,
    effort: float = 1.0,
    stop: Flag | None = None,
) -> tuple[Side, float]:
    """A heavy cut and its weight, by several runs of annealing, each followed by tabu search.

    The work is proportional to `effort`: at 1, milliseconds for 100 nodes and some tenths of a
    second for 1000. The search ends early once `stop[0]` is set.
    """
    rows, rng = Rows.of(weights), rng or np.random.default_rng(0)
    n, stop = rows.n, never_stop() if stop is None else stop
    spins = rng.choice([-1.0, 1.0], size=(max(1, round(4 * math.sqrt(effort))), n))
    largest = np.abs(rows.values).max(initial=0.0)
    if largest:
        typical_field = largest * math.sqrt(np.square(rows.values / largest).sum() / n)
        sweeps = effort * min(8 * n, 8000, 4e8 / (n + len(rows.values))) / len(spins)
        temperatures = typical_field * np.linspace(0.55, 0.06, math.ceil(sweeps))
        thresholds = rng.exponential(size=2 * n + 4096)
        for start in spins:
            offsets = rng.integers(n + 4096, size=len(temperatures))
            _anneal(*rows, start, np.empty(n), temperatures, thresholds, offsets, stop)
    steps = int(effort * min(40 * n, 2e7 / max(n, 1)) / len(spins))
    sides, values = improve(rows, spins > 0, steps, rng, stop)
    return sides[values.argmax()], float(values.max())


def improve(
    rows: Rows, sides: ArrayLike, steps: int, rng: np.random.Generator, stop: Flag | None
) -> tuple[Side, Floats]:
    """`improve_cuts` for a caller that keeps the rows between calls."""
    n = rows.n
    spins = np.ascontiguousarray(np.where(np.atleast_2d(sides), 1.0, -1.0))
    if spins.shape[1:] != (n,):
        raise ValueError(f"each side needs one entry for each of the {n} nodes")
    values = np.empty(len(spins))
    least_gain = LEAST_GAIN * np.abs(rows.values).max(initial=0.0)
    draws = rng.integers(2**31, size=min(steps, 8191) + 1)
    work = np.empty((3, n))
    stop = never_stop() if stop is None else stop
    _search(*rows, spins, values, work, int(steps) if n > 2 else 0, draws, least_gain, stop)
    return spins > 0, values


@cutprice.kernel(fastmath=True)
def _add_row(
    indptr: Ints, columns: Ints, values: Floats, node: int, factor: float, field: Floats
) -> None:
    first, last = np.uint64(indptr[node]), np.uint64(indptr[node + 1])
    if last - first == len(field):
        for other in range(last - first):
            field[other] += factor * values[first + other]
    else:
        for entry in range(first, last):
            field[np.uint64(columns[entry])] += factor * values[entry]


@cutprice.kernel
def _set_field(indptr: Ints, columns: Ints, values: Floats, spin: Floats, field: Floats) -> None:
    for node in range(len(spin)):
        field[node] = 0.0
    for node in range(len(spin)):
        _add_row(indptr, columns, values, node, spin[node], field)


@cutprice.kernel
def _anneal(
    indptr: Ints,
    columns: Ints,
    values: Floats,
    spin: Floats,
    field: Floats,
    temperatures: Floats,
    thresholds: Floats,
    offsets: Ints,
    stop: Flag,
) -> None:
    """Metropolis sweeps. Each reads its exponential variates from another place in one table."""
    _set_field(indptr, columns, values, spin, field)
    for sweep in range(len(temperatures)):
        if stop[0]:
            return
        temperature, allowed = temperatures[sweep], thresholds[offsets[sweep] :]
        for node in range(len(spin)):
            if spin[node] * field[node] > -temperature * allowed[node]:
                spin[node] = -spin[node]
                _add_row(indptr, columns, values, node, 2 * spin[node], field)


@cutprice.kernel
def _search(
    indptr: Ints,
    columns: Ints,
    values: Floats,
    spins: Floats,
    cut_weights: Floats,
    work: Floats,
    steps: int,
    draws: NDArray[np.int64],
    least_gain: float,
    stop: Flag,
) -> None:
    n = spins.shape[1]
    spin, field, tabu_until = work[0], work[1], work[2]
    for start in range(len(spins)):
        best = spins[start]
        _descend(indptr, columns, values, best, field, least_gain, stop)
        for node in range(n):
            spin[node], tabu_until[node] = best[node], 0.0
        behind = 0.0  # what the current cut lacks to the best one
        for step in range(steps):
            if stop[0]:
                break
            draw = draws[(step + 97 * start) % len(draws)] + step // len(draws)
            mover, gain = draw % n, -np.inf
            for node in range(n):
                candidate = spin[node] * field[node]
                if candidate > gain and (
                    tabu_until[node] <= step or candidate > behind + least_gain
                ):
                    mover, gain = node, candidate
            behind -= spin[mover] * field[mover]
            spin[mover] = -spin[mover]
            _add_row(indptr, columns, values, mover, 2 * spin[mover], field)
            tabu_until[mover] = step + 2 + (draw >> 8) % (3 + min(n // 6, 12 + n // 10))
            if behind < -least_gain:
                behind = 0.0
                for node in range(n):
                    best[node] = spin[node]
        if steps:
            _descend(indptr, columns, values, best, field, least_gain, stop)

        # Summing the cut edges afresh avoids the drift of the updates, and cancellation.
        for node in range(n):
            field[node] = 0.0
        for node in range(n):
            if best[node] > 0:
                _add_row(indptr, columns, values, node, 1.0, field)
        cut_weights[start] = 0.0
        for node in range(n):
            if best[node] < 0:
                cut_weights[start] += field[node]


@cutprice.kernel
def _descend(
    indptr: Ints,
    columns: Ints,
    values: Floats,
    spin: Floats,
    field: Floats,
    least_gain: float,
    stop: Flag,
) -> None:
    _set_field(indptr, columns, values, spin, field)
    moved = True
    while moved and not stop[0]:
        moved = False
        for node in range(len(spin)):
            if spin[node] * field[node] > least_gain:
                spin[node], moved = -spin[node], True
                _add_row(indptr, columns, values, node, 2 * spin[node], field)
