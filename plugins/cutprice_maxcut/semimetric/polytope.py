"""The semimetric polytope of a graph, as the Lagrangian solvers see it."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats
from cutprice_maxcut.semimetric.double_cover import Cover, extend_spins, semicut_vector
from cutprice_maxcut.semimetric.separation import Separation


class SemimetricPolytope(cutprice.Space):
    """One coordinate for each of `pairs`; the feasible points are all that satisfy (1) or (2).

    With `completed`, the pairs are all pairs and the inequalities are the triangles. Otherwise they
    are the edges, with the star of `root` if there is one, and the inequalities are the cycles.
    The user's separators narrow it towards the cut polytope.
    """

    def __init__(self, graph: Graph, completed: bool, root: int | None, run: cutprice.Run) -> None:
        n = graph.n
        if completed:
            added = np.column_stack(np.triu_indices(n, 1))
        else:
            others = np.arange(0 if root is None else n)
            added = np.column_stack([others, np.full_like(others, root or 0)])
        weights = np.pad(_capped(graph.weights), (0, len(added)))
        self.graph = Graph.from_edges(n, np.vstack([graph.edges, added]), weights)
        super().__init__(self.graph.m)
        self._root, self._stop = root, run.stop_flag
        self.violated = Separation(self.graph, completed, run).violated
        self._cover = None if root is None else Cover.of(n, self.graph.edges)

    def best_semicut(self, costs: Floats) -> tuple[float, Floats]:
        """The oracle of the rooted block."""
        assert self._cover is not None
        spins, point = np.zeros(self.graph.n, np.int8), np.empty(self.size)
        spins[self._root] = 1
        value = extend_spins(self._cover, costs, spins, self._stop)
        semicut_vector(self._cover.edges, costs, spins, point)
        return value, point

    def feasible_value(self, point: Floats, violation: float) -> float:
        """The weight of a feasible point near this one: a lower bound on the optimum.

        It moves towards (1/2, ..., 1/2), where each inequality has a slack of 1/2 or more.
        """
        share = violation / (violation + 0.5)
        return float(self.graph.weights @ (point + share * (0.5 - point)))


def _capped(weights: Floats) -> Floats:
    """Weights with the same optimum, in which no penalty swamps the other edges.

    If some negative edges each outweigh all the others together, an optimum has them at 0: merging
    their ends changes any other coordinate by no more than their sum.
    """
    penalties = np.sort(-weights[weights < 0])
    others = np.cumsum(np.append(weights.clip(min=0).sum(), penalties))[:-1]
    caps = others[penalties > others]
    return np.maximum(weights, -caps[0]) if len(caps) else weights
