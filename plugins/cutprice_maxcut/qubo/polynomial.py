"""A quadratic function of binary variables, and the Python objects that describe one."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cutprice import InputError
from cutprice_maxcut.arrays import Floats, Ints
from cutprice_maxcut.weights import MOST_STEPS

Sense = Literal["min", "max"]

LARGEST_SUM = 1e300  # of the coefficients' sizes
MATRIX_CONVENTION = "x'Qx with Q as given: Q[i, j] and Q[j, i] each count once"
TERM_CONVENTION = "the sum of q x_i x_j over the entries, each of which counts once"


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
        coefficients = self.coefficients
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


def as_polynomial(data: Any) -> Polynomial:
    """From a Polynomial, a dict {(i, j): q}, or a NumPy or SciPy matrix. Raises InputError."""
    if isinstance(data, Polynomial):
        return data
    return _from_terms(data) if isinstance(data, Mapping) else from_matrix(data)


def from_matrix(data: Any, labels: Sequence[Hashable] | None = None) -> Polynomial:
    from scipy import sparse

    try:
        given = data if sparse.issparse(data) else np.asarray(data)
        if np.iscomplexobj(given) or not given.ndim:
            raise TypeError
        given = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        kinds = "a file, a real matrix or a dict {(i, j): q}"
        raise InputError(f"expected {kinds}, not {type(data).__name__}") from None
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {given.shape}")
    entries = sparse.coo_array(given)
    ends = np.column_stack([entries.row, entries.col]).astype(np.int64)
    labels = labels or range(1, given.shape[0] + 1)
    return Polynomial.from_terms(labels, ends, entries.data, MATRIX_CONVENTION)


def _from_terms(terms: Mapping[Any, Any]) -> Polynomial:
    for key, value in terms.items():
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"a key must be a pair (i, j), or (i, i) for x_i alone, not {key!r}")
        is_real = isinstance(value, numbers.Real | np.bool_)
        if not (is_real and abs(value) <= LARGEST_SUM):
            raise InputError(f"the coefficient of {key!r} must be a finite number, not {value!r}")
    labels = list(dict.fromkeys(label for key in terms for label in key))
    with contextlib.suppress(TypeError):  # labels of mixed types stay as they came
        labels = sorted(labels)
    index = {label: number for number, label in enumerate(labels)}
    ends = np.array([(index[i], index[j]) for i, j in terms], np.int64).reshape(-1, 2)
    values = np.array(list(terms.values()), np.float64)
    return Polynomial.from_terms(labels, ends, values, TERM_CONVENTION)
