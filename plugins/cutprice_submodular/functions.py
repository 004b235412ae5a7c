"""A user's set function as a problem."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Literal

import numpy as np

import cutprice
from cutprice_submodular.preservation import Mask

_CACHED_VALUES = 2**16
_ROUNDOFF = 1e-9


class SetFunction:
    """The function on masks, times `sign`, so that it is always maximised and submodular."""

    def __init__(
        self, function: Callable[[frozenset[Any]], float], elements: Iterable[Hashable], sign: int
    ) -> None:
        self.elements = tuple(elements)
        self.n, self.sign = len(self.elements), sign
        if len(set(self.elements)) < self.n:
            raise cutprice.InputError("an element is listed twice")
        self._function = function
        self._cached = functools.lru_cache(_CACHED_VALUES)(self._compute)

    def __call__(self, chosen: Mask) -> float:
        return self._cached(chosen.tobytes())

    def members(self, chosen: Iterable[Any]) -> list[Hashable]:
        return list(itertools.compress(self.elements, chosen))

    def _compute(self, key: bytes) -> float:
        members = self.members(key)
        value = self.sign * float(self._function(frozenset(members)))
        if value == -math.inf and not members and self.n:
            return self._stand_in_for_empty
        if not math.isfinite(value):
            raise cutprice.InputError(f"the function is {self.sign * value} on the set {members}")
        return value

    @functools.cached_property
    def _stand_in_for_empty(self) -> float:
        """A finite value for a forbidden empty set, low enough to keep the function submodular."""
        singles = np.eye(self.n, dtype=bool)
        values = [self(single) for single in singles]
        pairs = itertools.combinations(range(self.n), 2)
        least = min(
            [*values, *(values[i] + values[j] - self(singles[i] | singles[j]) for i, j in pairs)]
        )
        return least - (abs(least) or 1.0)

    def spot_check(self, trials: int, rng: np.random.Generator) -> None:
        """Raise InputError if z(S+i) + z(S+j) < z(S) + z(S+i+j) for a random S, i and j."""
        for _ in range(trials if self.n > 1 else 0):
            i, j = rng.choice(self.n, 2, replace=False)
            sets = np.tile(rng.random(self.n) < rng.random(), (4, 1))
            sets[:, i], sets[:, j] = [0, 1, 0, 1], [0, 0, 1, 1]
            neither, first, second, both = values = [self(one) for one in sets]
            if (both - second) - (first - neither) > _ROUNDOFF * max(map(abs, values)):
                raise cutprice.InputError(
                    f"the function is not {'sub' if self.sign > 0 else 'super'}modular: adding "
                    f"{self.elements[i]!r} to {self.members(sets[0])} changes it by "
                    f"{self.sign * (first - neither):g}, but by {self.sign * (both - second):g} "
                    f"once {self.elements[j]!r} is there too"
                )


class Submodular(cutprice.Problem):
    """Maximise a submodular set function."""

    name = "submodular"
    sense: Literal["min", "max"] = "max"

    def evaluate(self, instance: SetFunction, solution: Mask) -> float:
        return instance.sign * instance(solution)

    def encode(self, instance: SetFunction, solution: Mask) -> Mapping[str, Any]:
        return {"chosen": instance.members(solution)}

    def decode(self, instance: SetFunction, encoded: Mapping[str, Any]) -> Mask:
        chosen = cutprice.indices_of(encoded.get("chosen"), instance.elements, "element")
        return np.isin(np.arange(instance.n), chosen)

    def baseline(self, instance: SetFunction) -> tuple[Mask, None]:
        return np.ones(instance.n, bool), None


class Supermodular(Submodular):
    """Minimise a supermodular set function."""

    name = "supermodular"
    sense = "min"
