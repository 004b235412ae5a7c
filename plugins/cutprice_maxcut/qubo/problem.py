"""The problem `qubo`."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

import cutprice
from cutprice_cancellation import accurate_sum
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.cancellation import ROUNDOFF
from cutprice_maxcut.qubo.polynomial import Polynomial, Sense
from cutprice_maxcut.qubo.readers.objects import as_polynomial
from cutprice_maxcut.qubo.via_maxcut import cut_form


class Qubo(cutprice.Problem):
    """Minimise or maximise a quadratic function of variables that are 0 or 1.

    An instance is a Polynomial, and a solution says for each variable whether it is 1.
    """

    name = "qubo"
    direction = cutprice.Option(
        "auto",
        "Minimise or maximise. auto maximises OR-Library files and minimises all else.",
        choices=("auto", "min", "max"),
    )

    def load(self, data: Any) -> Polynomial:
        polynomial = as_polynomial(data)
        if self.direction == "auto":
            return polynomial
        return dataclasses.replace(polynomial, sense=cast(Sense, self.direction))

    def sense_of(self, instance: Polynomial) -> Sense:
        return instance.sense

    def notes(self, instance: Polynomial) -> Sequence[str]:
        verb = "minimise" if instance.sense == "min" else "maximise"
        size = f"{instance.n} variables, {len(instance.pairs)} products"
        constant = f"; the constant is {instance.constant:.15g}" if instance.constant else ""
        return [size, f"{verb} {instance.convention}{constant}"]

    def evaluate(self, instance: Polynomial, solution: Side) -> float:
        given = np.asarray(solution)
        if given.shape != (instance.n,) or (given != given.astype(bool)).any():
            raise cutprice.InvalidSolution(f"each of the {instance.n} variables must be 0 or 1")
        ones = given.astype(bool)
        products = ones[instance.pairs].all(axis=1)
        terms = (instance.linear[ones], instance.quadratic[products], [instance.constant])
        return accurate_sum(np.concatenate(terms))

    def encode(self, instance: Polynomial, solution: Side) -> Mapping[str, Any]:
        return {"ones": [instance.labels[index] for index in np.flatnonzero(solution).tolist()]}

    def decode(self, instance: Polynomial, encoded: Mapping[str, Any]) -> Side:
        ones = np.zeros(instance.n, dtype=np.bool_)
        ones[cutprice.indices_of(encoded.get("ones"), instance.labels, "variable")] = True
        return ones

    def step(self, instance: Polynomial) -> float:
        return instance.step

    def tolerance(self, instance: Polynomial) -> float:
        """Rounding errors in the change to max-cut, which adds up each variable's coefficients."""
        polynomial, _, cancels = cut_form(instance)
        size = 0.0 if cancels else float(np.abs(polynomial.coefficients).sum())
        return ROUNDOFF * size + math.ulp(instance.constant) * bool(instance.constant)

    def baseline(self, instance: Polynomial) -> tuple[Side, float]:
        best = np.minimum if instance.sense == "min" else np.maximum
        bound = best(instance.coefficients, 0).sum() + instance.constant
        return np.zeros(instance.n, dtype=np.bool_), float(bound)
