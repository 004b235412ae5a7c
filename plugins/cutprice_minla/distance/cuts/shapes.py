"""Small weighted graphs H with their ranks: Σ over H of weight · y ≥ the least cost of H itself.

This holds in any larger order as long as no cut of H is negative, since another node put between
those of H then costs nothing or more. Every rank comes from the subset recurrence.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from cutprice_minla.distance.cuts.completion import AT_LEAST, AT_MOST
from cutprice_minla.distance.cuts.patterns import Pattern
from cutprice_minla.subsets.table import optimal_order

Link = tuple[int, int]
MOST_NODES = 16


def ranked(links: Iterable[Link], weights: Sequence[float] | float = 1.0) -> Pattern:
    """The rank inequality of a graph."""
    ends = np.array(list(links), dtype=np.int64)
    values = np.zeros(len(ends)) + weights
    matrix = np.zeros((ends.max() + 1,) * 2)
    matrix[ends[:, 0], ends[:, 1]] = matrix[ends[:, 1], ends[:, 0]] = values
    return Pattern(ends, values, np.where(values > 0, AT_MOST, AT_LEAST), optimal_order(matrix)[0])


def _ring(nodes: Sequence[int]) -> list[Link]:
    return list(itertools.pairwise([*nodes, nodes[0]]))


@functools.cache
def clique(size: int) -> Pattern:
    return ranked(itertools.combinations(range(size), 2))


@functools.cache
def cycle(*legs: int) -> Pattern:
    """A cycle with a corner for each argument, and so many pendant edges at that corner."""
    corners = [corner for corner, count in enumerate(legs) for _ in range(count)]
    return ranked([*_ring(range(len(legs))), *zip(corners, itertools.count(len(legs)))])


@functools.cache
def wheel(size: int) -> Pattern:
    """The hub is one of the `size` nodes."""
    return ranked([*((0, rim) for rim in range(1, size)), *_ring(range(1, size))])


@functools.cache
def prism(size: int) -> Pattern:
    """Two cycles of size / 2 nodes, joined corner to corner."""
    rungs = [(node, node + 1) for node in range(0, size, 2)]
    return ranked([*rungs, *_ring(range(0, size, 2)), *_ring(range(1, size, 2))])


@functools.cache
def diamond() -> Pattern:
    """Two triangles with a common edge."""
    return ranked([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)])


@functools.cache
def alternating(size: int) -> Pattern:
    """y(S, T) − y(S) − y(T), with the even nodes as S and the odd ones as T.

    An even size gives the bipartite inequality (1.8), an odd one the pure hypermetric (1.7).
    """
    links = list(itertools.combinations(range(size), 2))
    return ranked(links, [1 if (a + b) % 2 else -1 for a, b in links])


@functools.cache
def strengthened_star(size: int) -> Pattern:
    """(|S| − 1) y(centre, S) − y(S), with the centre 0 and size − 1 leaves S."""
    links = list(itertools.combinations(range(size), 2))
    return ranked(links, [size - 2 if a == 0 else -1 for a, _ in links])
