"""Sums that survive cancellation, and floats as the whole numbers that they exactly are."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wholes = NDArray[np.object_]

_DIGITS = 53


def sum_error(terms: Floats) -> float:
    """A bound on the error of `terms.sum()`, also if each term was rounded twice before.

    NumPy adds halves recursively down to blocks, in which a term meets at most 25 roundings.
    """
    return (27 + terms.size.bit_length()) * 2.0**-_DIGITS * float(np.abs(terms).sum())


def accurate_sum(terms: Floats) -> float:
    """The sum to 13 digits, however its terms cancel."""
    total = float(terms.sum())
    return total if sum_error(terms) <= 1e-13 * abs(total) else math.fsum(terms.tolist())


def as_integers(values: Floats) -> tuple[Wholes, Fraction]:
    """Python integers, and the unit that they count, for finite values."""
    fractions, exponents = np.frexp(values)
    least = int(exponents.min(initial=0))
    digits = np.ldexp(fractions, _DIGITS).astype(np.int64).astype(object)
    return digits << (exponents - least).astype(object), Fraction(2) ** (least - _DIGITS)


def as_floats(integers: Wholes, unit: Fraction) -> Floats:
    """The inverse of `as_integers`. What has too many digits is rounded up."""

    def rounded_up(whole: int) -> float:
        excess = max(whole.bit_length() - _DIGITS, 0)
        return (-(-whole >> excess) << excess) * unit.numerator / unit.denominator

    return np.asarray(np.frompyfunc(rounded_up, 1, 1)(integers), np.float64)
