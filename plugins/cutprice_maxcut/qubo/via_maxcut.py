"""Hammer's reduction to max-cut, on which every method is built.

One more node stands for 0, and x_i says whether node i lies across the cut from it. The edge ij
is then cut exactly when x_i + x_j − 2 x_i x_j is 1.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_cancellation import as_integers, once_per_instance
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.cancellation import hides_optimum, solve_exactly
from cutprice_maxcut.qubo.penalties import CappedPenalties
from cutprice_maxcut.qubo.polynomial import Polynomial


class ViaMaxCut(cutprice.Method):
    """Solves the equivalent graph with the max-cut method of the same name."""

    problem = "qubo"
    exposes, constructs = (), False

    def solve(self, instance: Polynomial, run: cutprice.Run) -> None:
        form = cut_form(instance)
        occurs = instance.linear != 0
        occurs[instance.pairs] = True

        def lift(side: Side) -> Side:
            ones = (side[1:] != side[0]) & occurs
            return form.penalties.repaired(ones) if form.penalties else ones

        if form.cancels:
            solve_exactly(self, run, *_exact_graph(form.polynomial), lift)
        else:
            graph = cut_graph(form.polynomial, instance.sign)
            run.solve_as("maxcut", graph, lift, scale=instance.sign, method=self.name)


class CutForm(NamedTuple):
    """The polynomial that becomes a graph, any caps that made it, and whether its terms cancel."""

    polynomial: Polynomial
    penalties: CappedPenalties | None
    cancels: bool


def cut_form(polynomial: Polynomial) -> CutForm:
    if not _cancels(polynomial):
        return CutForm(polynomial, None, False)
    penalties = CappedPenalties(polynomial)
    return CutForm(penalties.capped, penalties, _cancels(penalties.capped))


def cut_graph(polynomial: Polynomial, sign: float) -> Graph:
    """The graph whose cuts weigh `sign` times the polynomial. Node 0 is the added one."""
    n, halves = polynomial.n, polynomial.quadratic / 2
    to_zero = polynomial.linear + np.bincount(polynomial.pairs.ravel(), halves.repeat(2), n)
    joined = np.flatnonzero(to_zero)
    edges = np.vstack([np.column_stack([0 * joined, joined + 1]), polynomial.pairs + 1])
    weights = sign * np.concatenate([to_zero[joined], -halves])
    return Graph.from_edges(n + 1, edges, weights, range(n + 1))


@once_per_instance
def _cancels(polynomial: Polynomial) -> bool:
    if polynomial.step:
        return False
    size = float(np.abs(polynomial.coefficients).sum())
    return hides_optimum(cut_graph(polynomial, polynomial.sign), size)


def _exact_graph(polynomial: Polynomial) -> tuple[Graph, np.ndarray, Fraction]:
    """The edges of `cut_graph`, their weights as integers, and the polynomial's unit for those."""
    n, pairs = polynomial.n, polynomial.pairs
    terms, unit = as_integers(polynomial.sign * np.append(polynomial.linear, polynomial.quadratic))
    to_zero = 2 * terms[:n]
    np.add.at(to_zero, pairs.ravel(), terms[n:].repeat(2))
    edges = np.vstack([np.column_stack([np.zeros(n, np.int64), np.arange(1, n + 1)]), pairs + 1])
    graph = Graph(tuple(range(n + 1)), edges, np.ones(len(edges)))
    return graph, np.append(to_zero, -terms[n:]), polynomial.sign * unit / 2
