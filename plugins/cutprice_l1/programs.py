"""The linear programs (2) to (8) of Hansen and Perron in one form, and bounds from their duals.

    min Σ cost(S) λ_S + under · Σα + over · Σβ + shift · c   s.t.   Σ λ_S δ(S) + α − β − c = d

A dual y is feasible if −over ≤ y ≤ under, −Σy ≤ shift and y·δ(S) ≤ cost(S) for every cut.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cutprice_l1.cuts import (
    Floats,
    Ints,
    Sides,
    cut_values,
    keys,
    signs_of,
    smaller_sides,
    smaller_sizes,
)

TOLERANCE = 1e-6  # of the largest distance: the residual that an embedding may have
APPROXIMATIONS = ("lower", "upper", "general", "constant")
GOALS = ("feasibility", "size", "median", "rigidity", *APPROXIMATIONS)


def optimality_gap(goal: str, n: int) -> float:
    """The gap that counts as optimal, in units of the largest distance."""
    return 2e-7 * (1.0 if goal in ("size", "constant") else max(1.0, n / 8))


@dataclass(frozen=True, eq=False)
class Program:
    """Distances whose largest is 1, and costs. An infinite cost leaves its variable out.

    A cut costs `per_cut`, plus `per_point` for each point of its smaller side, unless it is `free`.
    """

    distances: Floats
    under: float = math.inf
    over: float = math.inf
    shift: float = math.inf
    per_cut: float = 0.0
    per_point: float = 0.0
    free: Sides | None = None

    @classmethod
    def of(cls, goal: str, distances: Floats) -> Program:
        match goal:
            case "size":
                return cls(distances, per_cut=1.0)
            case "median":
                return cls(distances, per_point=1.0)
            case "lower":
                return cls(distances, under=1.0)
            case "upper":
                return cls(distances, over=1.0)
            case "constant":
                return cls(distances, shift=1.0)
        return cls(distances, under=1.0, over=1.0)

    @property
    def n(self) -> int:
        return len(self.distances)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        return np.triu_indices(self.n, 1)

    @cached_property
    def binding_pairs(self) -> tuple[Ints, Ints]:
        """Those that need a row. In a lower approximation, two shorter pairs may imply a pair."""
        distances = self.distances
        if math.isfinite(self.over) or not math.isfinite(self.under):
            return self.pairs
        implied = np.zeros(distances.shape, bool)
        for legs in distances:
            shorter = np.maximum.outer(legs, legs) < distances
            implied |= shorter & (np.add.outer(legs, legs) <= distances)
        first, second = np.nonzero(np.triu(~implied, 1))
        return first, second

    def reduced_costs(self, sides: Sides, duals: Floats) -> Floats:
        return self.cut_costs(sides) - cut_values(signs_of(sides), duals)

    def cut_costs(self, sides: Sides) -> Floats:
        costs = self.per_cut + self.per_point * smaller_sizes(sides).astype(float)
        if self.free is not None:
            costs[np.isin(keys(sides), keys(self.free))] = 0.0
        return costs

    def pricing_graph(self, duals: Floats) -> Floats:
        """Weights under which a cut improves if it is heavier than `per_cut`.

        A cost per point becomes an extra last node, tied to every point (Section 4.2).
        """
        if not self.per_point:
            return duals
        graph = np.pad(duals, (0, 1), constant_values=-self.per_point)
        graph[-1, -1] = 0.0
        return graph

    def in_pricing_graph(self, sides: Sides) -> Sides:
        return np.pad(smaller_sides(sides), ((0, 0), (0, 1))) if self.per_point else sides

    def repaired(self, duals: Floats, excess: float) -> Floats:
        """A feasible dual, from one under which no cut has a reduced cost below −`excess`."""
        if self.per_cut > 0 or self.per_point > 0:
            return duals / (1 + excess / (self.per_cut + self.per_point))
        return self._lowered(duals, excess / (self.n - 1))  # a cut has n − 1 pairs or more

    def repaired_spectrally(self, duals: Floats) -> Floats:
        """A feasible dual from any, since y·δ(S) ≤ λ |S| (n − |S|) / n for the Laplacian's λmax."""
        values = np.linalg.eigvalsh(np.diag(duals.sum(axis=1)) - duals)
        per_pair = (max(values[-1], 0.0) + 1e-13 * np.abs(values).max()) / self.n
        if self.per_cut > 0:
            return duals / max(1.0, per_pair * (self.n**2 // 4) / self.per_cut)
        if self.per_point > 0:
            return duals / max(1.0, per_pair * (self.n - 1) / self.per_point)
        return self._lowered(duals, per_pair - self.per_cut / (self.n - 1))

    def simple_duals(self) -> Floats:
        """A feasible dual for `size` or `median` that is often optimal deep inside the cone.

        No cut holds more than ⌊n²/4⌋ pairs, or more of a matching than it has points on a side.
        """
        from scipy.optimize import linear_sum_assignment

        others = 1 - np.eye(self.n)
        if not self.per_point:
            return others * self.per_cut / (self.n**2 // 4)
        partners = np.eye(self.n)[linear_sum_assignment(self.distances, maximize=True)[1]]
        return others * (partners + partners.T) * self.per_point / 2

    def value(self, duals: Floats) -> float:
        """The bound that a feasible dual proves."""
        return float((duals * self.distances).sum() / 2)

    def _lowered(self, duals: Floats, amount: float) -> Floats:
        lowered = np.minimum(duals - amount, self.under)
        np.fill_diagonal(lowered, 0.0)
        return lowered / max(1.0, -lowered.min() / self.over, -lowered.sum() / 2 / self.shift)
