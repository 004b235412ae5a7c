"""Separation on all pairs of nodes where the model has only some (thesis, 2.2.3 and 2.2.4).

In Σ a·y ≥ b, an absent pair may be replaced by something at least as long where a > 0 (a path of
present pairs, or n − 1), and by something at most as long where a < 0 (the length 1).
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.spaces import Distances, even_rows

AT_MOST, AT_LEAST = 0, 1


class Completion:
    """`costs[AT_MOST]` and `costs[AT_LEAST]` bound the distance of every pair at one point."""

    def __init__(self, space: Distances, point: Floats) -> None:
        self._space = space
        longest = space.matrix(point, absent=space.n - 1)
        self._before = np.full((space.n, space.n), -1)
        if space.shortest_paths and not space.complete:
            from scipy.sparse.csgraph import shortest_path

            paths, before = shortest_path(space.matrix(point.clip(1)), return_predecessors=True)
            by_path = (space.index < 0) & (paths < longest)
            longest = np.where(by_path, paths, longest)
            self._before = np.where(paths < space.n - 1, before, -1)
        self.costs: Floats = np.stack([longest, space.matrix(point, absent=1.0)])

    def rows(
        self, tails: Ints, heads: Ints, weights: Floats, lower: Floats | float
    ) -> cutprice.Inequalities:
        """Σ weights · y[tails, heads] ≥ lower for each row of the arrays, on the model's pairs."""
        space = self._space
        pairs = space.index[tails, heads]
        weights = np.broadcast_to(weights, pairs.shape)
        absent = (pairs < 0) & (weights != 0)
        if not absent.any():
            return even_rows(pairs, weights, lower=lower)
        from scipy import sparse

        by_path = absent & (weights > 0) & (self._before[tails, heads] >= 0)
        constants = np.where(weights > 0, space.n - 1, 1) * weights * (absent & ~by_path)
        owners = np.indices(pairs.shape)[0]
        terms = [(owners[pairs >= 0], pairs[pairs >= 0], weights[pairs >= 0])]
        owner, source, node, weight = (part[by_path] for part in (owners, tails, heads, weights))
        while len(owner):
            before = self._before[source, node]
            terms.append((owner, space.index[before, node], weight))
            onward = before != source
            owner, source, node, weight = (part[onward] for part in (owner, source, before, weight))
        row, column, value = map(np.concatenate, zip(*terms, strict=True))
        matrix = sparse.csr_array((value, (row, column)), shape=(len(pairs), space.size))
        matrix.eliminate_zeros()
        return cutprice.Inequalities(
            matrix.indptr, matrix.indices, matrix.data, lower=lower - constants.sum(axis=1)
        )
