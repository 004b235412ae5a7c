"""Hammer's reduction to max-cut, on which every method is built.

One more node stands for 0, and x_i says whether node i lies across the cut from it. The edge ij
is then cut exactly when x_i + x_j − 2 x_i x_j is 1.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.qubo.polynomial import Polynomial


class ViaMaxCut(cutprice.Method):
    """Solves the equivalent graph with the max-cut method of the same name."""

    problem = "qubo"

    def solve(self, instance: Polynomial, run: cutprice.Run) -> None:
        sign = 1.0 if instance.sense == "max" else -1.0
        occurs = instance.linear != 0
        occurs[instance.pairs] = True

        def lift(side: Side) -> Side:
            return (side[1:] != side[0]) & occurs

        run.solve_as("maxcut", cut_graph(instance, sign), lift, scale=sign, method=self.name)


def cut_graph(polynomial: Polynomial, sign: float) -> Graph:
    """The graph whose cuts weigh `sign` times the polynomial. Node 0 is the added one."""
    n, halves = polynomial.n, polynomial.quadratic / 2
    to_zero = polynomial.linear + np.bincount(polynomial.pairs.ravel(), halves.repeat(2), n)
    joined = np.flatnonzero(to_zero)
    edges = np.vstack([np.column_stack([0 * joined, joined + 1]), polynomial.pairs + 1])
    weights = sign * np.concatenate([to_zero[joined], -halves])
    return Graph.from_edges(n + 1, edges, weights, range(n + 1))
