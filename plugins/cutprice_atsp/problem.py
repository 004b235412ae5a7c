"""The asymmetric travelling salesman problem."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import cutprice
from cutprice_atsp.assignment import Floats, Ints

LARGEST_COST = 1e150


@dataclass(frozen=True, eq=False)
class Atsp:
    """The cities' labels, the costs with infinity on the diagonal, and any points to draw at."""

    labels: tuple[Hashable, ...]
    costs: Floats
    points: Floats | None = None

    @classmethod
    def of(
        cls, matrix: Any, labels: Sequence[Hashable] | None = None, points: Floats | None = None
    ) -> Atsp:
        try:
            costs = np.array(matrix, np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise cutprice.InputError(f"expected a matrix of costs: {error}") from None
        if costs.ndim != 2 or costs.shape[0] != costs.shape[1] or not costs.size:
            raise cutprice.InputError(f"the costs must be square, not of shape {costs.shape}")
        names = tuple(range(1, len(costs) + 1) if labels is None else labels)
        np.fill_diagonal(costs, 0.0)
        for i, j in np.argwhere(~(np.abs(costs) < LARGEST_COST))[:1]:
            raise cutprice.InputError(
                f"the cost from {names[i]} to {names[j]} must be a number below {LARGEST_COST}"
                f" in size, not {costs[i, j]}"
            )
        np.fill_diagonal(costs, np.inf if len(costs) > 1 else 0.0)
        return cls(names, costs, points)

    @property
    def n(self) -> int:
        return len(self.labels)

    def length(self, order: Ints) -> float:
        return float(self.costs[order, np.roll(order, -1)].sum())


def order_of(successor: Ints) -> Ints:
    """The cities of a tour in order, from the first."""
    order, following = [0], successor.tolist()
    while len(order) < len(following):
        order.append(following[order[-1]])
    return np.array(order)


class TravellingSalesman(cutprice.Problem):
    """The cheapest round trip through all cities, where costs may depend on the direction."""

    name = "atsp"

    def load(self, data: Any) -> Atsp:
        """Takes a square matrix, whose diagonal is ignored, or a complete networkx graph."""
        if isinstance(data, Atsp):
            return data
        if hasattr(data, "is_directed"):
            import networkx

            return Atsp.of(networkx.to_numpy_array(data, nonedge=np.inf), list(data))
        return Atsp.of(data)

    def notes(self, instance: Atsp) -> Sequence[str]:
        return [f"{instance.n} cities"]

    def evaluate(self, instance: Atsp, solution: Ints) -> float:
        if not np.array_equal(np.sort(solution), np.arange(instance.n)):
            raise cutprice.InvalidSolution(f"a tour must visit all {instance.n} cities, once each")
        return instance.length(np.asarray(solution))

    def encode(self, instance: Atsp, solution: Ints) -> Mapping[str, Any]:
        order = np.roll(solution, -np.argmin(solution))
        return {"tour": [instance.labels[city] for city in order.tolist()]}

    def decode(self, instance: Atsp, encoded: Mapping[str, Any]) -> Ints:
        return cutprice.indices_of(encoded.get("tour"), instance.labels, "city")

    def step(self, instance: Atsp) -> float:
        whole = (instance.costs == np.rint(instance.costs)).all()
        return float(whole and np.abs(instance.costs.min(axis=1)).sum() < 2e12)

    def tolerance(self, instance: Atsp) -> float:
        """Rounding errors, which matter where costs of both signs cancel."""
        return 1e-13 * float(np.abs(instance.costs.min(axis=1)).sum())

    def baseline(self, instance: Atsp) -> tuple[Ints, float]:
        least = instance.costs.min(axis=1).sum()
        return np.arange(instance.n), float(
            instance.length(np.arange(instance.n)) if instance.n < 3 else least
        )
