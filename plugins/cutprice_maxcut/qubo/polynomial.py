"""A quadratic function of binary variables."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cutprice import InputError
from cutprice_maxcut.arrays import Floats, Ints
from cutprice_maxcut.weights import MOST_STEPS

Sense = Literal["min", "max"]

LARGEST_SUM = 1e300  # of the coefficients' sizes
MATRIX_CONVENTION = "x'Qx with Q as given: Q[i, j] and Q[j, i] each count once"
TERM_CONVENTION = "the sum of q x_i x_j over the entries, each of which counts once"
SPIN_CONVENTION = "the sum of h s_i and J s_i s_j over spins of -1 or 1; `ones` lists those at 1"


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Σ linear[i] x_i + Σ quadratic[k] x_i x_j over `pairs` (i, j), i < j, without repeats.

    `convention` says how the input was understood.
    """

    labels: tuple[Hashable, ...]
    linear: Floats
    pairs: Ints
    quadratic: Floats
    convention: str
    sense: Sense = "min"

    @classmethod
    def from_terms(
        cls,
        labels: Sequence[Hashable],
        ends: Ints,
        values: Floats,
        convention: str,
        sense: Sense = "min",
    ) -> Polynomial:
        """The sum of values[k] x_i x_j over the 0-based `ends` (i, j), which may repeat."""
        with np.errstate(over="ignore"):
            if not np.abs(values).sum() <= LARGEST_SUM:
                raise InputError(
                    f"the coefficients must be finite and sum to {LARGEST_SUM} at most"
                )
        n, low, high = len(labels), ends.min(axis=1), ends.max(axis=1)
        single = low == high
        linear = np.bincount(low[single], values[single], n).astype(np.float64)
        keys, term = np.unique((low * n + high)[~single], return_inverse=True)
        quadratic = np.bincount(term, values[~single], len(keys)).astype(np.float64)
        pairs = np.column_stack(np.divmod(keys[quadratic != 0], max(n, 1)))
        return cls(tuple(labels), linear, pairs, quadratic[quadratic != 0], convention, sense)

    @property
    def step(self) -> float:
        """The greatest common divisor of whole coefficients that are not too large, or 0."""
        coefficients = np.append(self.coefficients, self.constant)
        whole = np.abs(coefficients).sum() < MOST_STEPS and not (coefficients % 1).any()
        return float(np.gcd.reduce(coefficients.astype(np.int64))) if whole else 0.0

    @property
    def sign(self) -> int:
        """The factor that makes it a maximisation."""
        return 1 if self.sense == "max" else -1

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def coefficients(self) -> Floats:
        return np.concatenate([self.linear, self.quadratic])

    @property
    def constant(self) -> float:
        return 0.0

    def with_constant(self, constant: float) -> Polynomial:
        """The same terms with this constant in place of their own."""
        if not abs(constant) <= LARGEST_SUM:
            raise InputError(f"the constant must be finite and {LARGEST_SUM} at most")
        terms = (self.labels, self.linear, self.pairs, self.quadratic, self.convention, self.sense)
        return ShiftedPolynomial(*terms, offset=float(constant)) if constant else Polynomial(*terms)

    def of_spins(self) -> Polynomial:
        """The function that these terms describe if they are of spins s = 2x − 1."""
        halves = np.bincount(self.pairs.ravel(), self.quadratic.repeat(2), self.n)
        ends = np.vstack([np.arange(self.n).repeat(2).reshape(-1, 2), self.pairs])
        values = np.append(2 * (self.linear - halves), 4 * self.quadratic)
        binary = Polynomial.from_terms(self.labels, ends, values, SPIN_CONVENTION, self.sense)
        return binary.with_constant(self.constant + self.quadratic.sum() - self.linear.sum())


@dataclass(frozen=True, eq=False, kw_only=True)
class ShiftedPolynomial(Polynomial):
    """A polynomial with a constant. One without has no field for it, and keeps its fingerprint."""

    offset: float

    @property
    def constant(self) -> float:
        return self.offset
