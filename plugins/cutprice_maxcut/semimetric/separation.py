"""The inequalities of the semimetric bound: triangles or cycles, and the user's separators."""

from __future__ import annotations

import functools

import numpy as np

import cutprice
from cutprice_cutcone import CutPolytope, OddCycles, Triangles, violated_cycles, violated_triangles
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats

TOLERANCE = 1e-10


class Separation:
    """The own family is the triangles of a `completed` graph, and the cycles of any other.

    It is separated to a finer tolerance than the rounds of `Run.separate` have.
    """

    def __init__(self, graph: Graph, completed: bool, run: cutprice.Run) -> None:
        self._graph, self._completed, self._run = graph, completed, run
        self._rng = np.random.default_rng(0)
        own, other = (Triangles.name, OddCycles.name)[:: 1 if completed else -1]
        on, added = run.separators(CutPolytope), run.separators(CutPolytope, added=True)
        self._own = own if own in on else None
        self._others = {*added} - {own} if self._own else {*added} | ({other} & {*on})

    def violated(self, point: Floats, limit: int) -> cutprice.Inequalities:
        found = cutprice.Inequalities()
        if self._own:
            with self._run.timing("separator", self._own) as tally:
                found = (self._triangles if self._completed else self._cycles)(point, limit)
                tally.found += len(found)
        if not self._others:
            return found
        cuts = self._run.separate(self._space, point, only=self._others)
        return cutprice.Inequalities.of([found, _largest_entry_one(cuts, len(point))])

    def _cycles(self, point: Floats, limit: int) -> cutprice.Inequalities:
        stop = self._run.stop_flag
        return violated_cycles(
            self._space, point, limit=limit, tolerance=TOLERANCE, rng=self._rng, stop=stop
        )

    def _triangles(self, point: Floats, limit: int) -> cutprice.Inequalities:
        n, (i, j) = self._graph.n, self._graph.edges.T
        matrix = np.zeros((n, n))
        matrix[i, j] = matrix[j, i] = point
        sets = violated_triangles(matrix, bounded=True, limit=limit, tolerance=TOLERANCE)
        low, high = sets.points[:, [0, 0, 1]], sets.points[:, [1, 2, 2]]
        return cutprice.Inequalities(
            3 * np.arange(len(sets) + 1),
            low * (2 * n - low - 3) // 2 + high - 1,
            sets.signs[:, [0, 0, 1]] * sets.signs[:, [1, 2, 2]],
            upper=sets.upper,
        )

    @functools.cached_property
    def _space(self) -> CutPolytope:
        return CutPolytope(self._graph.n, self._graph.edges)


def _largest_entry_one(cuts: cutprice.Inequalities, size: int) -> cutprice.Inequalities:
    """Then each valid inequality has a slack of 1/2 or more at (1/2, ..., 1/2), as a cycle's has.

    That is its mean over all cuts, and fixing one edge moves the mean by half its coefficient.
    """
    from scipy.sparse import csr_array

    if not len(cuts):
        return cuts
    rows = csr_array((cuts.values, cuts.indices, cuts.indptr), (len(cuts), size), copy=True)
    rows.sum_duplicates()
    largest = abs(rows).max(axis=1).toarray().ravel()
    largest[largest == 0] = 1.0
    values = rows.data / largest.repeat(np.diff(rows.indptr))
    return cutprice.Inequalities(
        rows.indptr, rows.indices, values, cuts.lower / largest, cuts.upper / largest
    )
