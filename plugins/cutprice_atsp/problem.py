"""The asymmetric travelling salesman problem."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import cutprice
from cutprice_atsp.assignment import Floats, Ints, solve_assignment
from cutprice_atsp.tours import fixed_tour
from cutprice_cancellation import accurate_sum, once_per_instance

LARGEST_COST = 1e150
MOST_STEPS = 2e12  # beyond so many, rounding errors in a bound can exceed one step
# Up to this ratio of negative costs to the optimum, 1e-9 of the optimum is 450 last places of them.
MOST_CANCELLATION = 1e4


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
        return accurate_sum(self.costs[order, np.roll(order, -1)])


@once_per_instance
def cancels(instance: Atsp) -> bool:
    """Whether negative costs are so large that their round-off may hide the optimum."""
    gains = -sum(instance.costs.min(axis=axis).clip(max=0).sum() for axis in (0, 1))
    if not gains or _step(instance):
        return False
    lower, upper = _bracket(instance)
    return bool(gains > MOST_CANCELLATION * max(lower, -upper))


def _step(instance: Atsp) -> float:
    costs = instance.costs
    if (costs != np.rint(costs)).any() or not np.abs(costs.min(axis=1)).sum() < MOST_STEPS:
        return 0.0
    dearest = costs.max(axis=1, where=np.isfinite(costs), initial=0.0).sum()
    return float(dearest < MOST_STEPS or _bracket(instance)[1] < MOST_STEPS)


@once_per_instance
def _bracket(instance: Atsp) -> tuple[float, float]:
    """The cheapest assignment and a good tour, which depend on the instance alone."""
    never = np.zeros(1, np.uint8)
    if not (optimal := solve_assignment(instance.costs, never)):
        return -np.inf, np.inf
    return optimal.value, instance.length(fixed_tour(optimal, never))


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
        return _step(instance)

    def baseline(self, instance: Atsp) -> tuple[Ints, float]:
        least = math.fsum(instance.costs.min(axis=1).tolist())
        return np.arange(instance.n), least
