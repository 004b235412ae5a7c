"""Rank inequalities of subgraphs of the instance: (2.26) and (2.27) of the thesis."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.cuts.shapes import MOST_NODES
from cutprice_minla.distance.spaces import Distances
from cutprice_minla.subsets.table import optimal_order


def _adjacent(space: Distances) -> Floats:
    return space.matrix((space.weights > 0).astype(float))


def _rank_rows(space: Distances, node_sets: Iterable[Ints]) -> cutprice.Inequalities:
    """The edges within each set are at least as long as in the set's own best order."""
    adjacent, rows = _adjacent(space), []
    for nodes in sorted({tuple(np.sort(nodes)) for nodes in node_sets}):
        inside = np.ix_(nodes, nodes)
        edges = space.index[inside][np.triu(adjacent[inside]) > 0]
        if len(edges) > 1:
            rows.append(cutprice.Inequality(edges, lower=optimal_order(adjacent[inside])[0]))
    return cutprice.Inequalities.of(rows)


@functools.lru_cache(maxsize=2)
def neighbourhood_ranks(space: Distances, size: int) -> cutprice.Inequalities:
    """A row for each node with its neighbours; of too many, those best linked to the others."""
    adjacent = _adjacent(space)

    def around(centre: int) -> Ints:
        neighbours = np.flatnonzero(adjacent[centre])
        links = adjacent[np.ix_(neighbours, neighbours)].sum(axis=1)
        return np.append(centre, neighbours[np.argsort(-links, kind="stable")[: size - 1]])

    return _rank_rows(space, map(around, range(space.n)))


@functools.lru_cache(maxsize=1)
def degree_subset_ranks(space: Distances, size: int) -> cutprice.Inequalities:
    """A row for each run of `size` nodes, when they are sorted by degree."""
    nodes = np.argsort(-_adjacent(space).sum(axis=1), kind="stable")
    starts = range(max(space.n - size, 0) + 1)
    return _rank_rows(space, (nodes[start : start + size] for start in starts))


class Subgraphs(cutprice.Separator):
    """Rank inequalities of each node's neighbourhood in the graph."""

    name = "subgraph"
    problem = "minla"
    space = Distances
    max_nodes = cutprice.Option(9, "The most nodes in one subgraph.", minimum=3, maximum=MOST_NODES)

    def separate(self, space: Distances, point: Floats) -> cutprice.Inequalities:
        return neighbourhood_ranks(space, self.max_nodes)


class DegreeSubsets(Subgraphs):
    """Rank inequalities of the subgraphs on nodes of similar degree."""

    name = "degree-subset"
    max_nodes = 8

    def separate(self, space: Distances, point: Floats) -> cutprice.Inequalities:
        return degree_subset_ranks(space, self.max_nodes)
