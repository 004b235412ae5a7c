"""Inequalities on z[i, k] = Σ over j of d[i, j, k], the number of nodes that are k away from i.

They need all pairs, and find nothing in a model that lacks some.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.spaces import TOLERANCE, BinaryDistances, even_rows


class Monotonics(cutprice.Separator):
    """Monotonic inequalities, exactly: no node has more others at k + 1 than at k."""

    name = "monotonic"
    problem = "minla"
    space = BinaryDistances
    priority = 25

    def separate(self, space: BinaryDistances, point: Floats) -> cutprice.Inequalities | None:
        if not space.distances.complete:
            return None
        # The equations (2.4) mirror those for longer distances onto these.
        degrees = space.degrees(point)[:, 1 : (space.n + 1) // 2 + 1]
        nodes, shorter = np.nonzero(np.diff(degrees, axis=1) > TOLERANCE)
        index = space.distances.index
        pairs = index[index >= 0].reshape(space.n, -1)[nodes]
        near = space.coordinate(pairs, shorter[:, None] + 1)
        return even_rows(np.hstack([near, near + 1]), np.repeat([1, -1], space.n - 1), lower=0)


class SingleDegrees(cutprice.Separator):
    """Single-degree inequalities, exactly: a node has no gap before its far neighbours.

    For a set T of t nodes, z[i, k] + ... + z[i, k + t − 1] is at least the number of those in T
    that are k or more away from i. With k = 1 and the neighbours as T this sharpens (2.13), which
    as printed is a sum of the equations (2.2).
    """

    name = "single-degree"
    problem = "minla"
    space = BinaryDistances
    max_cuts = 100

    def separate(self, space: BinaryDistances, point: Floats) -> Iterator[cutprice.Inequality]:
        if not space.distances.complete:
            return
        n, cube = space.n, space.cube(point)
        window_end = np.minimum(np.arange(n)[:, None] + np.arange(1, n), n)
        for node in self.scan.order(n):
            self.scan.advance(1)
            others = np.flatnonzero(np.arange(n) != node)
            beyond = cube[::-1, node, others].cumsum(axis=0)[::-1]
            farthest = np.argsort(-beyond, axis=1, kind="stable")
            demand = np.take_along_axis(beyond, farthest, axis=1).cumsum(axis=1)
            total = np.append(beyond.sum(axis=1), 0.0)
            violations = (demand - (total[:n, None] - total[window_end]))[1:]
            row, last = np.unravel_index(violations.argmax(), violations.shape)
            if violations[row, last] > TOLERANCE:
                length = row + 1
                terms = np.zeros((n - 1, n - 1))
                terms[:, row : length + last] = 1
                terms[farthest[length, : last + 1], row:] -= 1
                used = np.flatnonzero(terms)
                indices = space.around(node, space.lengths)[used]
                yield cutprice.Inequality(indices, terms.ravel()[used], lower=0)
