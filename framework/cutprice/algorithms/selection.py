"""Choosing among violated cuts: duplicates, rankings, disjointness (MinLA thesis, 4.3.4)."""

from __future__ import annotations

import numpy as np

from cutprice.model.inequalities import Inequalities, row_sums
from cutprice.model.spaces import Floats, Integers


def norms(cuts: Inequalities) -> Floats:
    """The Euclidean length of each row, or 1 for an empty one."""
    lengths = np.sqrt(row_sums(cuts, cuts.values**2))
    return np.where(lengths > 0, lengths, 1.0)


def distinct(cuts: Inequalities) -> Integers:
    """The first of each set of rows that are multiples of each other, ascending."""
    # A fixed irregular number per coordinate makes the sum a hash that ignores the entries' order.
    probe = row_sums(cuts, cuts.values * np.sin(cuts.indices * 12.9898 + 78.233))
    scale = np.where(probe < 0, -1.0, 1.0) / norms(cuts)
    sides = np.sort([cuts.lower * scale, cuts.upper * scale], axis=0)
    keys = np.round(np.clip(np.vstack([probe * scale, sides]), -1e200, 1e200), 11)
    order = np.lexsort(keys)
    first = np.ones(len(order), dtype=bool)
    first[1:] = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    return np.sort(order[first])


class Known:
    """A set of rows, in which copies are recognised."""

    def __init__(self, rows: Inequalities) -> None:
        self._signatures = np.sort(np.append(_signatures(rows), np.inf))

    def others(self, cuts: Inequalities) -> Integers:
        """The cuts that are no copies."""
        known, signatures = self._signatures, _signatures(cuts)
        return np.flatnonzero(known[np.searchsorted(known, signatures)] != signatures)


def _signatures(rows: Inequalities) -> Floats:
    """Whole weights make the sum of a whole row exact, in any order of its entries."""
    weights = (rows.indices * 2654435761 & 0xFFFFFFFF) ** 2 >> 24
    sides = (
        np.where(rows.lower > -np.inf, rows.lower, 0.5),
        np.where(rows.upper < np.inf, rows.upper, 0.5),
    )
    return row_sums(rows, rows.values * weights) + 7919 * sides[0] + 104729 * sides[1]


def ranked(
    cuts: Inequalities, point: Floats, objective: Floats, ranking: str, rng: np.random.Generator
) -> Integers:
    """The rows, best first."""
    if ranking == "first":
        return np.arange(len(cuts))
    if ranking == "random":
        return rng.permutation(len(cuts))
    score = cuts.violations(point)
    if ranking == "violation":
        return np.argsort(-score, kind="stable")
    distance = score / norms(cuts)
    if ranking == "distance":
        return np.argsort(-distance, kind="stable")
    parallelism = np.abs(row_sums(cuts, cuts.values * objective[cuts.indices])) / norms(cuts)
    return np.lexsort((-distance, -parallelism))


def disjoint(cuts: Inequalities, order: Integers, size: int, limit: int) -> Integers:
    """Greedily, up to `limit` rows of `order` that share no coordinate."""
    taken = np.zeros(size, dtype=bool)
    chosen: list[int] = []
    for row in order.tolist():
        support = cuts.indices[cuts.indptr[row] : cuts.indptr[row + 1]]
        if not taken[support].any():
            taken[support] = True
            chosen.append(row)
            if len(chosen) == limit:
                break
    return np.array(chosen, dtype=np.int64)
