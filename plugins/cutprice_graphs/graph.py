"""The weighted undirected graph that every graph problem works on."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutprice import InputError


class Adjacency(NamedTuple):
    """Node v's neighbours, in rising order, are `neighbours[indptr[v]:indptr[v + 1]]`."""

    indptr: NDArray[np.int64]
    neighbours: NDArray[np.int64]
    edge_ids: NDArray[np.int64]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """Nodes 0 to n - 1 with the user's `labels`, and `edges` (i, j), i < j, without repeats.

    An edge may have the weight 0. Build one with `from_edges` or `as_graph`.
    """

    labels: tuple[Hashable, ...]
    edges: NDArray[np.int64]
    weights: NDArray[np.float64]

    @classmethod
    def from_edges(
        cls,
        n: int,
        edges: ArrayLike,
        weights: ArrayLike | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> Graph:
        """Make a graph from 0-based pairs in any order and direction. Edges come out sorted.

        Loops are dropped. The weights of a repeated edge are added; without `weights` every edge
        weighs 1. The default labels are 1 to n. Raises InputError for inconsistent data.
        """
        names = tuple(range(1, n + 1)) if labels is None else tuple(labels)
        if len(names) != n or (labels is not None and len(set(names)) != n):
            raise InputError(f"a graph of {n} nodes needs {n} different labels")
        pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        if len(pairs) and (pairs.min() < 0 or pairs.max() >= n):
            raise InputError(f"the ends of an edge must lie between 0 and {n - 1}")
        low, high = pairs.min(axis=1), pairs.max(axis=1)
        proper = low != high
        keys, edge_of = np.unique((low * n + high)[proper], return_inverse=True)
        if weights is None:
            merged = np.ones(len(keys))
        else:
            values = np.asarray(weights, dtype=np.float64)
            if values.shape != (len(pairs),):
                raise InputError(f"there are {len(pairs)} edges but {values.size} weights")
            merged = np.bincount(edge_of, values[proper], len(keys)).astype(np.float64)
            with np.errstate(over="ignore"):
                if not np.isfinite(np.abs(merged).sum()):
                    raise InputError("the weights and their sum must be finite numbers")
        return cls(names, np.column_stack(np.divmod(keys, max(n, 1))), merged)

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def m(self) -> int:
        return len(self.edges)

    @functools.cached_property
    def adjacency(self) -> Adjacency:
        tails, heads = self.edges.ravel(), self.edges[:, ::-1].ravel()
        order = np.lexsort((heads, tails)).astype(np.int64)
        indptr = np.zeros(self.n + 1, dtype=np.int64)
        np.cumsum(np.bincount(tails, minlength=self.n), out=indptr[1:])
        return Adjacency(indptr, heads[order], order // 2)

    def to_networkx(self) -> Any:
        """The same graph with its labels as nodes and a `weight` on each edge."""
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from(
            (self.labels[i], self.labels[j], weight)
            for (i, j), weight in zip(self.edges.tolist(), self.weights.tolist(), strict=True)
        )
        return graph

    def __repr__(self) -> str:
        return f"Graph({self.n} nodes, {self.m} edges)"
