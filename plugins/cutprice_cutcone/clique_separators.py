"""The triangle and hypermetric separators, for spaces that may hold only some of the pairs."""

from __future__ import annotations

import weakref

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_cutcone.hypermetric import violated_hypermetrics
from cutprice_cutcone.signed_sets import TOLERANCE, Floats, Ints, Shortlist, SignedSets, admit
from cutprice_cutcone.spaces import CutCone, CutPolytope, arcs_by_tail, checked_point
from cutprice_cutcone.triangles import violated_triangles

CANDIDATES_PER_CUT = 10  # a scan ends once it has chosen among so many violated triangles
WINDOW = 300  # the most points that one hypermetric search looks at


class Triangles(cutprice.Separator):
    """Triangle inequalities, by enumeration."""

    name = "triangle"
    space = CutCone
    priority = 30

    def separate(self, space: CutCone, point: Floats) -> cutprice.Inequalities:
        x, unit = checked_point(space, point)
        limit = min(self.max_cuts, space.size * space.n + 1)
        best = Shortlist(limit, 3, TOLERANCE * unit)
        perimeter = 2.0 if isinstance(space, CutPolytope) else np.inf
        order, pair_to = self.scan.order(space.n), np.full(space.n, -1)
        (indptr, heads, ids), stop = _cliques(space).arcs, self.run.stop_flag
        tried = _scan(indptr, heads, ids, x, perimeter, order, pair_to, *best.arrays(), stop)
        self.scan.advance(tried)
        slots = best.slots[best.violations > TOLERANCE * unit]
        values = best.signs[slots]
        upper = 2.0 * (values.sum(axis=1) == 3)
        return cutprice.Inequalities(
            3 * np.arange(len(slots) + 1), best.points[slots], values, upper=upper
        )


class Hypermetrics(cutprice.Separator):
    """Pentagonal, heptagonal and larger hypermetric inequalities, by local search."""

    name = "hypermetric"
    space = CutCone
    priority = 10
    max_cuts = 100
    delayed = True
    max_points = cutprice.Option(9, "The most points in one inequality.", minimum=5)
    trials = cutprice.Option(300, "Random starts for each size.", minimum=1)

    def separate(self, space: CutCone, point: Floats) -> cutprice.Inequalities:
        x, unit = checked_point(space, point)
        points = self._window(space)
        if len(points) < 5:
            return cutprice.Inequalities()
        local = np.full(space.n, -1)
        local[points] = np.arange(len(points))
        inside = np.flatnonzero((local[space.pairs] >= 0).all(axis=1))
        coordinate = np.full((len(points), len(points)), -1)
        u, v = local[space.pairs[inside]].T
        coordinate[u, v] = coordinate[v, u] = inside
        matrix = np.where(coordinate >= 0, x[coordinate], np.nan)

        bounded = isinstance(space, CutPolytope)
        found: list[cutprice.Inequalities] = []
        # Inequalities that are nearly tight grow into violated ones.
        sets = violated_triangles(matrix, bounded=bounded, limit=self.trials, tolerance=-unit / 10)
        sizes = range(5, min(self.max_points, len(points)) + 1, 2)
        room = self.max_cuts
        for size in sizes:
            if self.run.stop_flag[0] or not room:
                break
            sets = violated_hypermetrics(
                matrix,
                size,
                bounded=bounded,
                limit=max(self.trials, room),
                tolerance=-unit / 10,
                rng=self.run.rng,
                trials=self.trials,
                seeds=sets,
            )
            # Small sets make sparse rows, so they go first, but each larger size keeps a share.
            share = room if size == sizes[-1] else (room + 1) // 2
            count = min(share, int((sets.violation > TOLERANCE * unit).sum()))
            found.append(_rows(sets, count, coordinate))
            room -= count
        return cutprice.Inequalities.of(found)

    def _window(self, space: CutCone) -> Ints:
        """The points that may lie in a 5-clique, or else the neighbourhoods of the next few."""
        eligible = _cliques(space).eligible
        if eligible.sum() <= WINDOW:
            return np.flatnonzero(eligible)
        indptr, neighbours, _ = space.adjacency
        chosen: set[int] = set()
        for centre in self.scan.order(space.n):
            self.scan.advance(1)
            if eligible[centre]:
                around = neighbours[indptr[centre] : indptr[centre + 1]]
                around = self.run.rng.permutation(around[eligible[around]])
                chosen.update([int(centre), *around[: WINDOW - len(chosen) - 1].tolist()])
            if len(chosen) >= WINDOW:
                break
        return np.array(sorted(chosen))


def _rows(sets: SignedSets, count: int, coordinate: Ints) -> cutprice.Inequalities:
    i, j = np.triu_indices(sets.points.shape[1], 1)
    points, signs = sets.points[:count], sets.signs[:count]
    return cutprice.Inequalities(
        len(i) * np.arange(count + 1),
        coordinate[points[:, i], points[:, j]],
        signs[:, i] * signs[:, j],
        upper=sets.upper[:count],
    )


class _Cliques:
    """What is known of a space's cliques before any point is seen."""

    def __init__(self, space: CutCone) -> None:
        # Directing each pair to its end of higher degree lists each triangle once, in O(m^1.5).
        degree = np.bincount(space.pairs.ravel(), minlength=space.n)
        rank = degree * space.n + np.arange(space.n)
        u, v = space.pairs.T
        tails, heads = np.where(rank[u] < rank[v], [u, v], [v, u])
        self.arcs = arcs_by_tail(space.n, tails, heads, np.arange(space.size))
        self.eligible = degree >= 4
        if np.square(np.diff(self.arcs[0])).sum() < 1e8:  # otherwise cliques abound anyway
            triangles = np.zeros(space.size, dtype=np.int64)
            _count_triangles(*self.arcs, np.full(space.n, -1), triangles)
            self.eligible = np.bincount(space.pairs[triangles >= 3].ravel(), minlength=space.n) >= 4


_known: weakref.WeakKeyDictionary[CutCone, _Cliques] = weakref.WeakKeyDictionary()


def _cliques(space: CutCone) -> _Cliques:
    if space not in _known:
        _known[space] = _Cliques(space)
    return _known[space]


@cutprice.kernel
def _count_triangles(indptr: Ints, heads: Ints, ids: Ints, pair_to: Ints, triangles: Ints) -> None:
    for i in range(len(pair_to)):
        for arc in range(indptr[i], indptr[i + 1]):
            pair_to[heads[arc]] = ids[arc]
        for arc in range(indptr[i], indptr[i + 1]):
            for onward in range(indptr[heads[arc]], indptr[heads[arc] + 1]):
                if pair_to[heads[onward]] >= 0:
                    for pair in (ids[arc], ids[onward], pair_to[heads[onward]]):
                        triangles[pair] += 1
        for arc in range(indptr[i], indptr[i + 1]):
            pair_to[heads[arc]] = -1


@cutprice.kernel
def _scan(
    indptr: Ints,
    heads: Ints,
    ids: Ints,
    x: Floats,
    perimeter: float,
    order: Ints,
    pair_to: Ints,
    violations: Floats,
    slots: Ints,
    coordinates: Ints,
    values: Ints,
    stop: NDArray[np.uint8],
) -> int:
    """Shortlist the rows of violated triangles, and return how many points were tried."""
    tolerance, seen = violations[0], 0
    for turn in range(len(order)):
        if seen >= CANDIDATES_PER_CUT * len(slots) or stop[0]:
            return turn
        i = order[turn]
        for arc in range(indptr[i], indptr[i + 1]):
            pair_to[heads[arc]] = ids[arc]
        for arc in range(indptr[i], indptr[i + 1]):
            for onward in range(indptr[heads[arc]], indptr[heads[arc] + 1]):
                pairs = (ids[arc], ids[onward], pair_to[heads[onward]])
                if pairs[2] < 0:
                    continue
                a, b, c = x[pairs[0]], x[pairs[1]], x[pairs[2]]
                excess = (a - b - c, b - a - c, c - a - b, a + b + c - perimeter)
                if max(excess) <= tolerance:
                    continue
                seen += 1
                for long in range(4):
                    if excess[long] > violations[0]:
                        slot = admit(violations, slots, excess[long])
                        for side in range(3):
                            coordinates[slot, side] = pairs[side]
                            values[slot, side] = 1 if long == side or long == 3 else -1
        for arc in range(indptr[i], indptr[i + 1]):
            pair_to[heads[arc]] = -1
    return len(order)
