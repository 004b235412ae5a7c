"""Sparse linear inequalities in the coordinates of a space."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from cutprice.model.spaces import Floats, Integers, Space


def filled(values: ArrayLike, size: int) -> Floats:
    """`values` as `size` floats; one number is repeated."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim == 0:
        return array.repeat(size)
    if array.size != size:
        raise ValueError(f"expected {size} numbers, got {array.size}")
    return array.ravel()


def as_indices(indices: Any) -> Integers:
    """One index or any iterable of them, as a flat array."""
    if not isinstance(indices, np.ndarray | list) and isinstance(indices, Iterable):
        indices = list(indices)
    array = np.asarray(indices)
    if array.size and array.dtype.kind not in "iu":
        raise ValueError(f"indices must be integers, not {array.dtype}")
    return array.astype(np.int64, copy=False).ravel()


def compressed(
    indptr: ArrayLike, indices: ArrayLike, values: ArrayLike
) -> tuple[Integers, Integers, Floats]:
    """The three arrays of sparse vectors, checked."""
    starts, places = as_indices(indptr), as_indices(indices)
    if not len(starts) or starts[0] != 0 or starts[-1] != len(places):
        raise ValueError("indptr must run from 0 to the number of indices")
    return starts, places, filled(values, len(places))


class Inequality:
    """lower <= sum of values[k] * point[indices[k]] <= upper.

    It serves as a cut or a branching decision. It lies in the space of the component that returns
    it; a branching rule may name another `space`.
    """

    __slots__ = ("indices", "lower", "space", "upper", "values")
    indices: Integers
    values: Floats

    def __init__(
        self,
        indices: int | Iterable[int] | ArrayLike,
        values: ArrayLike = 1.0,
        lower: float = -math.inf,
        upper: float = math.inf,
        *,
        space: Space | None = None,
    ) -> None:
        if type(indices) is int and type(values) is float:  # the commonest branching decision
            self.indices, self.values = np.array((indices,), np.int64), np.array((values,))
        else:
            self.indices = as_indices(indices)
            self.values = filled(values, len(self.indices))
        self.lower = float(lower)
        self.upper = float(upper)
        self.space = space

    def __repr__(self) -> str:
        terms = zip(self.values, self.indices, strict=True)
        left = " ".join(f"{value:+g} x[{index}]" for value, index in terms)
        return f"{self.lower:g} <= {left} <= {self.upper:g}"


class Inequalities:
    """Many inequalities in compressed sparse rows, as compiled separators produce them.

    Row r is lower[r] <= sum of values[k] * point[indices[k]] <= upper[r], for k from indptr[r] up
    to indptr[r + 1]. One number stands for all the values, lower sides or upper sides.
    """

    __slots__ = ("indices", "indptr", "lower", "upper", "values")

    def __init__(
        self,
        indptr: ArrayLike = (0,),
        indices: ArrayLike = (),
        values: ArrayLike = 1.0,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        self.indptr, self.indices, self.values = compressed(indptr, indices, values)
        self.lower = filled(lower, len(self))
        self.upper = filled(upper, len(self))

    @classmethod
    def of(cls, found: Cuts) -> Inequalities:
        """Join whatever a separator may return into one batch."""
        if isinstance(found, Inequalities):
            return found
        items = [found] if isinstance(found, Inequality) else list(found or ())
        if not items:
            return cls()
        lengths = [
            np.diff(item.indptr) if isinstance(item, Inequalities) else [len(item.indices)]
            for item in items
        ]
        return cls(
            np.concatenate([[0], *lengths]).cumsum(),
            np.concatenate([item.indices for item in items]),
            np.concatenate([item.values for item in items]),
            np.hstack([item.lower for item in items]),
            np.hstack([item.upper for item in items]),
        )

    def __len__(self) -> int:
        return len(self.indptr) - 1

    def __iter__(self) -> Iterator[Inequality]:
        for row in range(len(self)):
            span = slice(self.indptr[row], self.indptr[row + 1])
            yield Inequality(
                self.indices[span], self.values[span], self.lower[row], self.upper[row]
            )

    def take(self, rows: Sequence[int] | Integers) -> Inequalities:
        """The chosen rows, in the given order."""
        chosen = as_indices(rows)
        indptr, entries = entries_of(self.indptr, chosen)
        return Inequalities(
            indptr,
            self.indices[entries],
            self.values[entries],
            self.lower[chosen],
            self.upper[chosen],
        )

    def violations(self, point: Floats) -> Floats:
        """By how much `point` breaks each row; zero or less where it holds."""
        activity = row_sums(self, self.values * point[self.indices])
        return np.maximum(self.lower - activity, activity - self.upper)


Cuts = Inequalities | Inequality | Iterable[Inequality | Inequalities] | None


def entries_of(indptr: Integers, chosen: Integers) -> tuple[Integers, Integers]:
    """The `indptr` of some sparse vectors, and the places of their entries among all."""
    starts = indptr[chosen]
    lengths = indptr[chosen + 1] - starts
    ends = starts_of(lengths)
    return ends, np.arange(ends[-1]) + (starts - ends[:-1]).repeat(lengths)


def starts_of(lengths: ArrayLike) -> Integers:
    """The `indptr` of sparse vectors of these lengths."""
    lengths = np.asarray(lengths, np.int64)
    indptr = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=indptr[1:])
    return indptr


class SparseVectors(Protocol):
    """Rows or columns in compressed form."""

    indptr: Integers
    indices: Integers
    values: Floats


def row_sums(rows: SparseVectors, entries: np.ndarray) -> Floats:
    """Sum one number per stored entry over each row."""
    starts = rows.indptr[:-1]
    used = starts < rows.indptr[1:]
    sums = np.zeros(len(starts))
    if len(entries):
        sums[used] = np.add.reduceat(entries, starts[used], dtype=np.float64)
    return sums


def as_matrix(rows: SparseVectors, size: int) -> Any:
    """The coefficients as a SciPy matrix of `size` columns, on the same arrays."""
    from scipy import sparse

    return sparse.csr_array((rows.values, rows.indices, rows.indptr), (len(rows.indptr) - 1, size))


def checked_copy(given: Inequality, size: int) -> Inequality:
    """The same on arrays of its own. Raises ValueError unless it fits `size` coordinates."""
    indices = given.indices.tolist()
    if indices and not 0 <= min(indices) <= max(indices) < size:
        raise ValueError(f"an index lies outside the {size} coordinates of its space")
    if (
        not math.isfinite(sum(given.values.tolist()))
        or math.isnan(given.lower)
        or math.isnan(given.upper)
    ):
        raise ValueError("an inequality holds NaN or an infinite coefficient")
    copy = Inequality.__new__(Inequality)  # its parts need no conversion
    copy.indices, copy.values = given.indices.copy(), given.values.copy()
    copy.lower, copy.upper, copy.space = given.lower, given.upper, None
    return copy
