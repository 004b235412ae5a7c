"""An endless search for heavy cuts by thermal cycling (Möbius and others, 1997) and recombination.

Reheated copies of a good cut change in separate regions, and recombination keeps the best of each.
Temperatures are in units of the median field of a node under random spins.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np
from scipy.sparse import csr_array

from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Flag, Side
from cutprice_maxcut.cycling.clusters import cluster_graph, cut_values
from cutprice_maxcut.cycling.replicas import REPLICAS, Annealer

HOT, COLD, CLUSTER_HOT = 0.5, 0.09, 0.7
REHEATED = (0.22, 0.38)
SWEEPS, CYCLE_SWEEPS, CLUSTER_SWEEPS = 2000, 500, 100
PATIENCE = 3  # fruitless cycles in a row
LEAST_STAGES = 6  # in shorter runs, resampling would leave nothing to recombine
SELECTION = 0.4  # below Boltzmann's 1, since the replicas are few
PARENTS, ELITE = 4, 6
HEAVIEST = 1e6  # heavier edges never change at these temperatures
LEAST_GAIN = 1e-7
STEP_WORK = 2 * 10**7
CONTRACTION_SWEEPS = 50  # what building a graph of clusters costs

# A step's work, and the best cut if that is new.
Step = tuple[int, Side | None]


class Search:
    """Each cut is annealed afresh, cycled, recombined with the best earlier ones, and cycled."""

    def __init__(self, graph: Graph, rng: np.random.Generator, stop: Flag) -> None:
        scaled = graph.weights / np.abs(graph.weights).max()
        fields = np.sqrt(np.bincount(graph.edges.ravel(), np.square(scaled).repeat(2)))
        scaled = (scaled / np.median(fields[fields > 0])).clip(-HEAVIEST, HEAVIEST)
        upper = csr_array((scaled, tuple(graph.edges.T)), (graph.n, graph.n))
        self._weights = (upper + upper.T).tocsr()
        self._size = graph.n + self._weights.nnz
        self._rng, self._annealer = rng, Annealer(rng, stop)
        self._best = -math.inf

    def steps(self, start: Side) -> Iterator[Step]:
        """Short pieces of work, without end."""
        elite = (yield from self._cycled(np.asarray(start, np.bool_), 1.0))[:, None]
        for count in itertools.count(1):
            # Grids gain most from many short runs and random graphs from long ones, so both come.
            length = (count & -count) ** 1.5
            starts = self._rng.random((len(start), REPLICAS)) < 0.5
            sides = yield from self._annealed(starts, HOT, round(SWEEPS * length))
            fresh = self._recombined(self._weights, self._ranked(sides)[:, : 2 * PARENTS])
            fresh = yield from self._cycled(fresh, length)
            elite = self._ranked(np.column_stack([fresh, elite]))
            child = yield from self._cycled(self._recombined(self._weights, elite), length)
            others = elite[:, 1:]
            if others.shape[1] >= ELITE:
                others = np.delete(others, self._rng.integers(others.shape[1]), axis=1)
            elite = np.column_stack([child, others])

    def _cycled(self, side: Side, length: float) -> Generator[Step, None, Side]:
        value, fruitless = cut_values(self._weights, side[:, None])[0], 0
        while fruitless < PATIENCE:
            copies = np.repeat(side[:, None], REPLICAS, axis=1)
            sweeps = round(CYCLE_SWEEPS * math.sqrt(length))
            sides = yield from self._annealed(copies, self._rng.uniform(*REHEATED), sweeps)
            parents = np.column_stack([self._ranked(sides)[:, :PARENTS], side])
            side = self._recombined(self._weights, self._ranked(parents))
            before, value = value, cut_values(self._weights, side[:, None])[0]
            fruitless = 0 if value > before + LEAST_GAIN else fruitless + 1
            yield self._spent(), side if value > self._best else None
            self._best = max(self._best, value)
        return side

    def _annealed(self, sides: Side, hot: float, sweeps: int) -> Generator[Step, None, Side]:
        temperatures = np.append(np.linspace(hot, COLD, sweeps), [0, 0])
        at_once = max(STEP_WORK // self._size, 20)
        for first in range(0, len(temperatures), at_once):
            part = temperatures[first : first + at_once]
            sides = self._annealer.anneal(self._weights, sides, part)
            if sweeps >= LEAST_STAGES * at_once and part[-1]:
                sides = self._resampled(sides, 1 / part[-1] - 1 / part[0])
            yield self._spent(), None
        return sides

    def _resampled(self, sides: Side, cooling: float) -> Side:
        """Population annealing: heavy replicas multiply at the expense of light ones."""
        values = cut_values(self._weights, sides)
        shares = np.cumsum(np.exp(SELECTION * cooling * (values - values.max())))
        marks = (np.arange(REPLICAS) + self._rng.random()) / REPLICAS
        return sides[:, np.searchsorted(shares, marks * shares[-1])]

    def _recombined(self, weights: csr_array, parents: Side) -> Side:
        """A cut at least as heavy as the first parent, by annealing clusters, and theirs again."""
        clusters, cluster = cluster_graph(weights, parents)
        self._annealer.work += CONTRACTION_SWEEPS * (len(parents) + weights.nnz)
        unmoved = np.zeros((clusters.shape[0], REPLICAS), np.bool_)
        temperatures = np.append(np.geomspace(CLUSTER_HOT, COLD, CLUSTER_SWEEPS), [0, 0])
        moves = self._annealer.anneal(clusters, unmoved, temperatures)
        moves = _heaviest_first(clusters, moves)[:, : PARENTS - 1]
        moves = _heaviest_first(clusters, np.column_stack([moves, unmoved[:, 0]]))
        has_shrunk = 2 < len(moves) < 0.8 * len(parents)
        move = self._recombined(clusters, moves) if has_shrunk else moves[:, 0]
        return parents[:, 0] ^ move[cluster]

    def _ranked(self, sides: Side) -> Side:
        return _heaviest_first(self._weights, sides)

    def _spent(self) -> int:
        work, self._annealer.work = self._annealer.work, 0
        return work


def _heaviest_first(weights: csr_array, sides: Side) -> Side:
    """Ties keep their order, so that a new cut can replace an equal one."""
    return sides[:, np.argsort(-cut_values(weights, sides), kind="stable")]
