"""Inequalities of the betweenness model. Each says that some walks are together long enough.

Each also has a recipe: its derivation from the equations "one node of three is in the middle" and
from inequalities within single layers. Entry (k n + i) n + j of a recipe counts the equation of
k, i and j, and entry n³ + k is the right-hand side that layer k contributes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.betweenness.walks import Lengths, ParityGraphs, Walks


class Candidates(NamedTuple):
    walks: Walks
    least_length: Ints
    recipe: tuple[Ints, Ints, Ints]  # row, entry, count


class Rows(NamedTuple):
    """`matrix` x ≥ `lower`. The matrix and the recipes are SciPy CSR arrays."""

    matrix: Any
    lower: Floats
    recipes: Any

    @classmethod
    def none(cls, graph: Graph) -> Rows:
        from scipy.sparse import csr_array

        matrix = csr_array((0, graph.n * graph.m), dtype=np.int16)
        return cls(matrix, np.zeros(0), csr_array((0, graph.n**3 + graph.n), dtype=np.int32))

    @classmethod
    def join(cls, parts: list[Rows]) -> Rows:
        from scipy.sparse import vstack

        matrices, lowers, recipes = zip(*parts, strict=True)
        return cls(vstack(matrices, "csr"), np.concatenate(lowers), vstack(recipes, "csr"))

    def take(self, chosen: Ints) -> Rows:
        return Rows(self.matrix[chosen], self.lower[chosen], self.recipes[chosen])


Family = Callable[[ParityGraphs, np.random.Generator], Candidates]
STARS_PER_CENTRE = 2
MOST_STAR_WALKS = 150_000  # in one round


def odd_cycles(graphs: ParityGraphs, rng: np.random.Generator) -> Candidates:
    """A closed odd walk is at least 1 long."""
    layer, node = np.nonzero(graphs.lengths[:, 1].diagonal(axis1=1, axis2=2) < 1)
    row, ones = np.arange(len(layer)), np.ones_like(layer)
    walks = Walks(row, np.column_stack([layer, node, node, ones]))
    return Candidates(walks, ones, (row[:0], row[:0], row[:0]))


def triples(graphs: ParityGraphs, rng: np.random.Generator) -> Candidates:
    """Around three nodes, the even walks are at least 1 long and the odd walks at least 2."""
    n = graphs.graph.n
    third = np.full((2, n, n), -1, dtype=np.int64)
    _choose_thirds(graphs.lengths, third, np.zeros((n, n)))
    parity, *nodes = np.nonzero(third >= 0)
    i, j, k = np.sort([*nodes, third[third >= 0]], axis=0)
    _, first = np.unique(((parity * n + i) * n + j) * n + k, return_index=True)
    parity, i, j, k = parity[first], i[first], j[first], k[first]
    row = np.arange(len(first))
    ends = np.column_stack([i, j, k, parity, j, i, k, parity, k, i, j, parity]).reshape(-1, 4)
    recipe = (row, (k * n + i) * n + j, 1 - 2 * parity)
    return Candidates(Walks(np.repeat(row, 3), ends), 1 + parity, recipe)


@cutprice.kernel
def _choose_thirds(lengths: Lengths, third: Ints, violation: Floats) -> None:
    """For each parity and pair, the third node of the most violated triple."""
    n = len(lengths)
    for parity in range(2):
        for i in range(n):
            for j in range(n):
                violation[i, j] = 0.0
        for i in range(n):
            for j in range(i + 1, n):
                for k in range(j + 1, n):
                    short = 1 + parity - lengths[i, parity, j, k] - lengths[j, parity, i, k]
                    if short > 0:
                        short -= lengths[k, parity, i, j]
                        for a, b, c in ((i, j, k), (i, k, j), (j, k, i)):
                            if short > violation[a, b]:
                                violation[a, b], third[parity, a, b] = short, c


def stars(graphs: ParityGraphs, rng: np.random.Generator) -> Candidates:
    """Of the pairs of t nodes, at most ⌊t²/4⌋ have a centre c between them.

    In each other pair one node lies between c and the other one, so the even walks from c to i
    in layer j, over all i ≠ j, are at least ⌊(t − 1)²/4⌋ long.
    """
    n = graphs.graph.n
    indptr, neighbours, _ = graphs.graph.adjacency
    centres = np.repeat(np.flatnonzero(np.diff(indptr)), STARS_PER_CENTRE)
    seeds = neighbours[rng.integers(indptr[centres], indptr[centres + 1])]
    members, sizes = np.full((len(centres), n), n), np.zeros_like(centres)
    _grow_stars(graphs.lengths, centres, seeds, members, sizes, np.zeros((n, n)), np.zeros(n))
    members[np.arange(n) >= sizes[:, None]] = n
    members.sort(axis=1)
    _, distinct = np.unique(members @ rng.integers(1 << 40, size=n) + centres, return_index=True)
    distinct = distinct[sizes[distinct] > 0]
    distinct = distinct[np.cumsum(sizes[distinct] ** 2) <= max(MOST_STAR_WALKS, n * n)]
    centres, members, sizes = centres[distinct], members[distinct], sizes[distinct]
    used = np.arange(sizes.max(initial=0)) < sizes[:, None]
    row, a, b = np.nonzero(used[:, :, None] & used[:, None, :] & ~np.eye(used.shape[1], dtype=bool))
    centre, i, j = centres[row], members[row, a], members[row, b]
    once = i < j
    recipe = (
        np.concatenate([row[once], np.arange(len(centres))]),
        np.concatenate([((centre * n + i) * n + j)[once], n**3 + centres]),
        np.concatenate([np.ones_like(row[once]), -(sizes**2 // 4)]),
    )
    walks = Walks(row, np.column_stack([j, i, centre, np.zeros_like(row)]))
    return Candidates(walks, (sizes - 1) ** 2 // 4, recipe)


@cutprice.kernel(error_model="numpy")
def _grow_stars(
    lengths: Lengths,
    centres: Ints,
    seeds: Ints,
    members: Ints,
    sizes: Ints,
    pair: Floats,
    added: Floats,
) -> None:
    """Grow each star greedily from its seed, and note the odd size at which it is best."""
    n = len(lengths)
    for star in range(len(centres)):
        centre = centres[star]
        if star == 0 or centre != centres[star - 1]:
            for i in range(n):
                for j in range(n):
                    pair[i, j] = lengths[i, 0, centre, j]
        for i in range(n):
            added[i] = 0.0
        newest, total, best = seeds[star], 0.0, 0.0
        for size in range(1, n):
            members[star, size - 1] = newest
            score = ((size - 1) ** 2 // 4 - total) / size
            if size & 1 and score > best:
                best, sizes[star] = score, size
            following = 0
            for i in range(n):
                added[i] += pair[newest, i] + pair[i, newest]
                if added[i] < added[following]:
                    following = i
            if added[following] > 0.5 * size + 1:
                break
            newest, total = following, total + added[following]


def write_out(graphs: ParityGraphs, candidates: Candidates) -> Rows:
    """The candidates as rows over the variables x[k, e], numbered k m + e."""
    from scipy.sparse import csr_array

    n, count, walks = graphs.graph.n, len(candidates.least_length), candidates.walks
    matrix, changes = graphs.trace(walks, count)
    lower = candidates.least_length - np.bincount(walks.row, changes, count)
    # Within its layer, a walk says: Σ ±x ≥ parity − changes ± [the layer's node is in the middle].
    constant = walks.ends[:, 3] - changes
    some = constant != 0
    in_layers = (walks.row[some], n**3 + walks.ends[some, 0], constant[some])
    rows, entries, counts = map(np.concatenate, zip(candidates.recipe, in_layers, strict=True))
    recipes = csr_array((counts, (rows, entries)), shape=(count, n**3 + n), dtype=np.int32)
    return Rows(matrix, lower.astype(np.float64), recipes)
