"""The quadratic cost partition problem: maximise Σ p_i x_i − Σ_{i<j} q_ij x_i x_j, with q ≥ 0."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import cutprice
from cutprice.io.tabular import as_floats, by_label, one_triangle, own_labels, square_sparse
from cutprice_graphs import Graph
from cutprice_submodular.preservation import Floats, Mask

LARGEST_SUM = 1e150
NEGATIVE_COST = "a pair's cost must not be negative (the problem qubo takes either sign)"


@dataclass(frozen=True, eq=False)
class Qcp:
    """The profits p, and a graph with the labels and the costs q of the pairs."""

    profits: Floats
    graph: Graph

    def __post_init__(self) -> None:
        if not np.abs(self.profits).sum() + self.graph.weights.sum() < LARGEST_SUM:
            raise cutprice.InputError(f"the data must be finite and sum to less than {LARGEST_SUM}")

    def increments(self, chosen: Mask) -> Floats:
        """z(S+i) − z(S−i) for each i."""
        (i, j), q, n = self.graph.edges.T, self.graph.weights, self.graph.n
        return self.profits - np.bincount(i, q * chosen[j], n) - np.bincount(j, q * chosen[i], n)

    def value(self, chosen: Mask) -> float:
        inside = chosen[self.graph.edges[:, 0]] & chosen[self.graph.edges[:, 1]]
        return float(self.profits[chosen].sum() - self.graph.weights[inside].sum())

    def capped_costs(self) -> Floats:
        """The costs, cut down where they forbid a pair anyway, lest they swamp the other digits."""
        largest = self.profits[self.graph.edges].max(axis=1, initial=0.0)
        return np.minimum(self.graph.weights, np.where(largest > 0, 4 * largest, np.inf))


class QuadraticCostPartition(cutprice.Problem):
    """Choose variables for the most profit, less the costs of the chosen pairs."""

    name = "qcp"
    sense = "max"

    def load(self, data: Any) -> Qcp:
        """Takes a pair (p, q), or one matrix with p on its diagonal. q may be sparse."""
        if isinstance(data, Qcp):
            return data
        try:
            if isinstance(data, tuple) and len(data) == 2 and np.ndim(data[1]) == 2:
                return from_matrix(data[1], profits=data[0])
            return from_matrix(data)
        except cutprice.InputError:
            raise
        except (TypeError, ValueError) as error:
            raise cutprice.InputError(f"expected a matrix or a pair (p, q): {error}") from None

    def notes(self, instance: Qcp) -> Sequence[str]:
        sizes = f"{instance.graph.n} variables, {instance.graph.m} pairs"
        return [f"{sizes}; the profits less the cost of each chosen pair, once, are maximised"]

    def evaluate(self, instance: Qcp, solution: Mask) -> float:
        chosen = np.asarray(solution)
        if chosen.shape != instance.profits.shape or (chosen != chosen.astype(bool)).any():
            raise cutprice.InvalidSolution(f"expected {instance.graph.n} truth values")
        return instance.value(chosen.astype(bool))

    def encode(self, instance: Qcp, solution: Mask) -> Mapping[str, Any]:
        return {"ones": [instance.graph.labels[i] for i in np.flatnonzero(solution)]}

    def decode(self, instance: Qcp, encoded: Mapping[str, Any]) -> Mask:
        ones = cutprice.indices_of(encoded.get("ones"), instance.graph.labels, "variable")
        return np.isin(np.arange(instance.graph.n), ones)

    def step(self, instance: Qcp) -> float:
        data = np.concatenate([instance.profits, instance.graph.weights])
        return float((data == np.rint(data)).all() and instance.profits.clip(min=0).sum() < 1e12)

    def baseline(self, instance: Qcp) -> tuple[Mask, float]:
        return np.zeros(instance.graph.n, bool), float(instance.profits.clip(min=0).sum())


def from_matrix(matrix: Any, profits: Any = None, labels: Sequence[Hashable] | None = None) -> Qcp:
    """The costs are a symmetric matrix or one triangle. Beside `profits`, q_ii costs a half."""
    own, q = square_sparse(matrix)
    labels = labels or own
    if profits is not None:
        given, profits = own_labels(profits), by_label(profits, own, "profits")
        if not labels and given and set(given) != set(range(len(given))):
            labels = given
        profits, missing = as_floats(profits)
        if profits.shape != q.shape[:1] or missing.any():
            raise cutprice.InputError(
                f"{q.shape[0]} variables need as many profits, not {(~missing).sum()}"
            )
    pairs = one_triangle(q, own)
    if (pairs.data < 0).any():
        raise cutprice.InputError(NEGATIVE_COST)
    graph = Graph.from_edges(q.shape[0], np.column_stack(pairs.coords), pairs.data, labels)
    return Qcp(q.diagonal() if profits is None else profits - q.diagonal() / 2, graph)
