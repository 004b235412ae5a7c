"""The asymmetric travelling salesman problem."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice.io import Reading
from cutprice.io.tabular import plural
from cutprice_atsp.assignment import Ints, solve_assignment
from cutprice_atsp.instance import Atsp, Costs, RestrictedAtsp
from cutprice_atsp.readers.objects import from_object
from cutprice_atsp.tours import fixed_tour
from cutprice_cancellation import once_per_instance

MOST_STEPS = 2e12  # beyond so many, rounding errors in a bound can exceed one step
# Up to this ratio of negative costs to the optimum, 1e-9 of the optimum is 450 last places of them.
MOST_CANCELLATION = 1e4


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
    mirror = cutprice.Option(
        "auto",
        "Whether a cost that is given one way holds both ways; auto says yes for a triangle.",
        choices=("auto", "yes", "no"),
    )

    def load(self, data: Any) -> Atsp:
        """Takes a square matrix, whose diagonal is ignored, a data frame or a networkx graph."""
        reading = Reading.current()
        if not isinstance(data, Atsp | Costs):
            data = from_object(data, reading)
        return data if isinstance(data, Atsp) else data.completed(reading, self.mirror)

    def notes(self, instance: Atsp) -> Sequence[str]:
        if isinstance(instance, RestrictedAtsp):
            return [
                f"{instance.n} cities, {plural(int(instance.forbidden.sum()), 'forbidden arc')}"
            ]
        return [f"{instance.n} cities"]

    def evaluate(self, instance: Atsp, solution: Ints) -> float:
        if not np.array_equal(np.sort(solution), np.arange(instance.n)):
            raise cutprice.InvalidSolution(f"a tour must visit all {instance.n} cities, once each")
        if arc := instance.forbidden_arc(np.asarray(solution)):
            raise cutprice.InvalidSolution(f"the arc from {arc[0]} to {arc[1]} is forbidden")
        return instance.length(np.asarray(solution))

    def encode(self, instance: Atsp, solution: Ints) -> Mapping[str, Any]:
        order = np.roll(solution, -np.argmin(solution))
        return {"tour": [instance.labels[city] for city in order.tolist()]}

    def decode(self, instance: Atsp, encoded: Mapping[str, Any]) -> Ints:
        return cutprice.indices_of(encoded.get("tour"), instance.labels, "city")

    def step(self, instance: Atsp) -> float:
        return _step(instance)

    def baseline(self, instance: Atsp) -> tuple[Ints | None, float]:
        order = np.arange(instance.n)
        least = math.fsum(instance.costs.min(axis=1).tolist())
        return None if instance.forbidden_arc(order) else order, least
