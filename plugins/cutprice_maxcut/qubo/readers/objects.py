"""The Python objects that describe a QUBO. dimod is never imported."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from cutprice import InputError
from cutprice.io import Reading
from cutprice.io.tabular import Columns, is_long_frame, square_sparse
from cutprice_maxcut.qubo.polynomial import (
    LARGEST_SUM,
    MATRIX_CONVENTION,
    TERM_CONVENTION,
    Polynomial,
)
from cutprice_maxcut.qubo.readers.terms import Terms


def as_polynomial(data: Any) -> Polynomial:
    """From a dict {(i, j): q}, a matrix, a frame, a pair (terms, constant) or dimod's model."""
    if isinstance(data, Polynomial):
        return data
    if (
        isinstance(data, tuple | list)
        and len(data) == 2
        and isinstance(data[1], numbers.Real)
        and not np.isscalar(data[0])
    ):
        polynomial = as_polynomial(data[0])
        return polynomial.with_constant(polynomial.constant + _finite(data[1], "the constant"))
    if hasattr(data, "constraints") and hasattr(data, "objective"):
        if len(data.constraints):
            raise InputError("the model has constraints, and qubo takes none")
        return _from_dimod(data.objective)
    if all(hasattr(data, name) for name in ("vartype", "linear", "quadratic", "offset")):
        return _from_dimod(data)
    if isinstance(data, Mapping):
        return _from_terms(data.items())
    if is_long_frame(data):
        return Terms().read_terms(Columns.of_frame(data, Reading.current()))
    try:
        labels, matrix = square_sparse(data)
    except TypeError:
        kinds = (
            "a file, a real matrix, a dict {(i, j): q}, a pair (terms, constant) or a dimod model"
        )
        raise InputError(f"expected {kinds}, not {type(data).__name__}") from None
    entries = matrix.tocoo()
    ends = np.column_stack(entries.coords).astype(np.int64)
    names = labels or range(1, matrix.shape[0] + 1)
    return Polynomial.from_terms(names, ends, entries.data, MATRIX_CONVENTION)


def _from_dimod(model: Any) -> Polynomial:
    vartype = model.vartype  # a QuadraticModel has one for each variable
    kinds = {(vartype(name) if callable(vartype) else vartype).name for name in model.linear}
    if kinds - {"BINARY"} and kinds != {"SPIN"}:
        raise InputError(
            f"the variables must be all BINARY or all SPIN, not {' and '.join(sorted(kinds))}"
        )
    linear = (((name, name), bias) for name, bias in model.linear.items())
    polynomial = _from_terms([*linear, *model.quadratic.items()])
    polynomial = polynomial.of_spins() if "SPIN" in kinds else polynomial
    return polynomial.with_constant(polynomial.constant + _finite(model.offset, "the offset"))


def _from_terms(items: Iterable[tuple[Any, Any]]) -> Polynomial:
    terms = dict(items)
    for key, value in terms.items():
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"a key must be a pair (i, j), or (i, i) for x_i alone, not {key!r}")
        if not _is_finite(value):
            raise InputError(f"the coefficient of {key!r} must be a finite number, not {value!r}")
    labels = list(dict.fromkeys(label for key in terms for label in key))
    with contextlib.suppress(TypeError):  # labels of mixed types stay as they came
        labels = sorted(labels)
    index = {label: number for number, label in enumerate(labels)}
    ends = np.array([(index[i], index[j]) for i, j in terms], np.int64).reshape(-1, 2)
    values = np.array(list(terms.values()), np.float64)
    return Polynomial.from_terms(labels, ends, values, TERM_CONVENTION)


def _is_finite(value: Any) -> bool:
    value = value.item() if isinstance(value, np.generic) else value
    is_real = isinstance(value, numbers.Real)
    return is_real and abs(value) <= LARGEST_SUM


def _finite(value: Any, what: str) -> float:
    if not _is_finite(value):
        raise InputError(f"{what} must be a finite number, not {value!r}")
    return float(value)
