"""Inequalities that tie the distances y to the positions x (thesis, 3.5)."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.cuts import shapes
from cutprice_minla.distance.cuts.patterns import Pattern, violated_copies
from cutprice_minla.distance.cuts.stars import nearest_first
from cutprice_minla.distance.spaces import TOLERANCE, Placements, even_rows


def position_gaps(n: int) -> Ints:
    """|p − q| for all positions."""
    return np.abs(np.arange(n)[:, None] - np.arange(n))


class PlacementSeparator(cutprice.Separator):
    problem = "minla"
    space = Placements
    max_cuts = 100


class LowerBounding(PlacementSeparator):
    """Two nodes are at least as far apart as their distances to any position differ."""

    name = "lower-bounding"
    priority = 25

    def separate(self, space: Placements, point: Floats) -> cutprice.Inequalities:
        (x, y), gaps = space.split(point), position_gaps(space.n)
        away = x @ gaps
        excess = away[:, None] - away - y[..., None]
        i, j = np.nonzero(excess.max(axis=2) > TOLERANCE)
        steps = gaps[excess[i, j].argmax(axis=1)]
        indices = np.column_stack([space.distances.index[i, j], space.x[i], space.x[j]])
        return even_rows(indices, np.column_stack([np.ones(len(i)), -steps, steps]), lower=0)


class UpperBounding(PlacementSeparator):
    """Two nodes are at most as far apart as their distances to any position sum to."""

    name = "upper-bounding"

    def separate(self, space: Placements, point: Floats) -> cutprice.Inequalities:
        (x, y), gaps = space.split(point), position_gaps(space.n)
        away = x @ gaps
        excess = y[..., None] - away[:, None] - away
        i, j = np.nonzero(np.triu(excess.max(axis=2), 1) > TOLERANCE)
        steps = gaps[excess[i, j].argmax(axis=1)]
        indices = np.column_stack([space.distances.index[i, j], space.x[i], space.x[j]])
        return even_rows(indices, np.column_stack([np.ones(len(i)), -steps, -steps]), upper=0)


class LiftedAlternating(PlacementSeparator):
    """y(S, T) − y(S) − y(T), with a term in x for each node of S and of T."""

    max_nodes = cutprice.Option(
        7, "The most nodes in one inequality.", minimum=3, maximum=shapes.MOST_NODES
    )

    def lifted(self, n: int) -> Iterator[tuple[Pattern, Floats]]:
        """Patterns, each with the coefficient of x[node, position] for each of its nodes."""
        raise NotImplementedError

    def separate(self, space: Placements, point: Floats) -> cutprice.Inequalities:
        x, y = space.split(point)
        costs, found = np.stack([y, y]), []
        for pattern, terms in self.lifted(space.n):
            if self.run.stop_flag[0]:
                break
            copies = violated_copies(pattern, costs, terms @ x.T)
            ends = copies[:, pattern.links]
            pairs = space.distances.index[ends[..., 0], ends[..., 1]]
            indices = np.hstack([pairs, space.x[copies].reshape(len(copies), terms.size)])
            found.append(even_rows(indices, np.append(pattern.weights, terms), pattern.bound))
        return cutprice.Inequalities.of(found)


class LiftedHypermetrics(LiftedAlternating):
    """Hypermetric inequalities, raised by 2 for each node of the smaller set at a border."""

    name = "lifted-hypermetric"

    def lifted(self, n: int) -> Iterator[tuple[Pattern, Floats]]:
        for size in range(3, min(self.max_nodes, n) + 1, 2):
            terms = np.zeros((size, n))
            terms[1::2, [0, -1]] = -2
            yield shapes.alternating(size), terms


class LiftedBipartites(LiftedAlternating):
    """Bipartite inequalities, raised by the imbalance between odd and even positions.

    Pair the nodes from left to right. The left side is at least the sum of the distances within
    the pairs, and a pair on positions of equal parity is at least 2 apart.
    """

    name = "lifted-bipartite"

    def lifted(self, n: int) -> Iterator[tuple[Pattern, Floats]]:
        for size in range(2, min(self.max_nodes, n) + 1, 2):
            for parity in (0, 1):
                # |S| + (nodes on this parity − |S|) leaves just the count of those nodes.
                terms = np.zeros((size, n))
                terms[:, parity::2] = -1
                yield dataclasses.replace(shapes.alternating(size), bound=0.0), terms


@functools.lru_cache(maxsize=1)
def star_ranks(n: int) -> tuple[Floats, Floats]:
    """The least length of a star with s leaves, as `[s − 1, p]`: with its centre at position p,
    and with its centre anywhere but no node at p.
    """
    gaps = position_gaps(n) + np.diag(np.full(n, np.inf))
    centred = np.sort(gaps, axis=1)[:, :-1].cumsum(axis=1).T
    avoiding = np.empty((n - 2, n))
    for taken in range(n):
        rest = np.delete(np.delete(gaps, taken, axis=0), taken, axis=1)
        avoiding[:, taken] = np.sort(rest, axis=1)[:, :-1].cumsum(axis=1).min(axis=0)
    return centred, avoiding


class LiftedStars(PlacementSeparator):
    """Stars, raised where the centre is near a border or an outsider is near the middle."""

    name = "lifted-star"
    priority = 25

    def separate(self, space: Placements, point: Floats) -> Iterator[cutprice.Inequality]:
        x, y = space.split(point)
        nearest, totals = nearest_first(y)
        centred, avoiding = star_ranks(space.n)
        by_centre, by_outsider = x @ centred.T - totals, x @ avoiding.T
        # The star with s leaves leaves out the nodes from place s on in `nearest`.
        outside = np.tri(space.n - 1, space.n - 2, -1, dtype=bool)
        for centre in range(space.n):
            last = by_centre[centre].argmax()
            if by_centre[centre, last] > TOLERANCE:
                yield _star(space, centre, nearest[centre, : last + 1], centre, centred[last])
            excess = (by_outsider[nearest[centre]] - totals[centre, :-1]) * outside
            place, last = np.unravel_index(excess.argmax(), excess.shape)
            if excess[place, last] > TOLERANCE:
                leaves, outsider = nearest[centre, : last + 1], nearest[centre, place]
                yield _star(space, centre, leaves, outsider, avoiding[last])


def _star(
    space: Placements, centre: int, leaves: Ints, placed: int, ranks: Floats
) -> cutprice.Inequality:
    raised = ranks > ranks.min()
    indices = np.append(space.distances.index[centre, leaves], space.x[placed, raised])
    values = np.append(np.ones(len(leaves)), ranks.min() - ranks[raised])
    return cutprice.Inequality(indices, values, lower=ranks.min())
