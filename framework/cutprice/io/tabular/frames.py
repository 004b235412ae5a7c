"""Matrices from Python: arrays, masked arrays and data frames. pandas is never imported."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.errors import InputError
from cutprice.io.reading import Reading, listed
from cutprice.io.tabular.extras import (
    holds_remarks,
    is_extra,
    mostly_text,
    report_extras,
    spare_roles,
)
from cutprice.io.tabular.headings import match_names, names_ends


class Matrix(NamedTuple):
    """`labels` is None where the object has none. `missing` marks masked and empty cells."""

    labels: list[Hashable] | None
    values: NDArray[np.float64]
    missing: NDArray[np.bool_]

    def filled(self, value: float) -> NDArray[np.float64]:
        return np.where(self.missing, value, self.values) if self.missing.any() else self.values


def is_frame(data: Any) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "columns")


def is_long_frame(data: Any) -> bool:
    """Whether a frame lists pairs: its columns say so, and are not the labels of its rows."""
    if not is_frame(data):
        return False
    if data.shape[1] in (2, 3) and is_numbered(data.index):
        tails, heads = (_texts(data.iloc[:, k]) for k in (0, 1))
        if mostly_text(tails) and mostly_text(heads) and set(tails) & set(heads):
            return True
    names = [str(name) for name in (*data.index.names, *data.columns)]
    if not names_ends(names) or names_ends(names[: data.index.nlevels]) != (data.index.nlevels > 1):
        return False
    numeric = all(dtype.kind in "biuf" for dtype in data.dtypes)
    return not (numeric and data.shape[0] == data.shape[1] and _is_matrix(data))


def is_numbered(index: Any) -> bool:
    """Whether an index is the default one, 0 to n - 1."""
    return list(index) == list(range(len(index)))


def as_floats(data: Any) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """A copy as real numbers, and its masked or empty cells. Raises TypeError or ValueError."""
    if hasattr(data, "iloc"):
        missing = data.isna().to_numpy()
        data = data.to_numpy()
        data = np.where(missing, np.nan, data) if missing.any() else data
    elif isinstance(data, np.ma.MaskedArray):
        data, missing = data.data, np.ma.getmaskarray(data)
    else:
        missing = None
    if np.iscomplexobj(data):
        raise TypeError("they are complex")
    try:
        values = np.array(data, dtype=np.float64, order="C")
    except OverflowError as error:
        raise ValueError(error) from None
    return values, np.zeros(values.shape, bool) if missing is None else missing


def as_matrix(data: Any) -> Matrix:
    """A frame's columns are put in the order of its rows, and its extras are left out.

    Raises TypeError or ValueError for what holds no real numbers, and InputError for wrong labels.
    The shape is not checked.
    """
    if not is_frame(data):
        return Matrix(None, *as_floats(data))
    labels, frame = _aligned(Reading.current(), data)
    return Matrix(labels, *as_floats(frame))


def by_label(values: Any, labels: Sequence[Hashable] | None, what: str) -> Any:
    """A series or a dict as a list in the order of `labels`, which None says are 0, 1, ...

    Where only one side has labels of its own, and for any other object, the order stays.
    """
    if not (isinstance(values, Mapping) or hasattr(values, "iloc")):
        return values
    items = list(values.values()) if isinstance(values, Mapping) else values.tolist()
    keys, numbered = list(values.keys()), labels is None or not own_labels(values)
    labels = range(len(keys)) if labels is None else labels
    if numbered and set(keys) != set(labels):
        return items
    places = _places(labels, keys)
    if None in places or len(set(places)) != len(keys):
        lacking = [label for label, place in zip(labels, places, strict=True) if place is None]
        surplus = [key for place, key in enumerate(keys) if place not in places]
        fault = f"lack {listed(lacking)}" if lacking else f"have {listed(surplus)} too many"
        raise InputError(f"the labels of the {what} differ from those of the matrix: they {fault}")
    return [items[place] for place in places if place is not None]


def own_labels(values: Any) -> list[Hashable] | None:
    """The keys of a dict, or the index of a series or frame if it is not the default one."""
    if isinstance(values, Mapping):
        return list(values)
    return list(values.index) if hasattr(values, "iloc") and not is_numbered(values.index) else None


def _places(names: Sequence[Hashable], labels: Sequence[Hashable]) -> list[int | None]:
    exact = {label: place for place, label in enumerate(labels)}
    if all(name in exact for name in names):
        return [exact[name] for name in names]
    return match_names(list(map(str, names)), list(map(str, labels)))


def _is_matrix(frame: Any) -> bool:
    if own_labels(frame):
        return None not in _places(list(frame.columns), list(frame.index))
    return frame.index.nlevels == 1 and bool((frame.to_numpy() == frame.to_numpy().T).all())


def _texts(column: Any) -> list[str]:
    return [] if column.dtype.kind in "biuf" else list(map(str, column.dropna().tolist()))


def _aligned(reading: Reading, frame: Any) -> tuple[list[Hashable] | None, Any]:
    if is_numbered(frame.index) and frame.size:
        first = frame.iloc[:, 0]  # read_csv leaves the labels there
        wide = frame.shape[1] > frame.shape[0] and not is_numbered(frame.columns)
        if mostly_text(_texts(first)) or (
            wide and None not in _places(first.tolist(), frame.columns[1:])
        ):
            frame = frame.iloc[:, 1:].set_axis(first.tolist())
    rows, columns = list(frame.index), list(frame.columns)
    for kind, names in (("rows", rows), ("columns", columns)):
        if len(set(names)) < len(names):
            raise InputError(f"two {kind} have the same label")
    places = _places(columns, rows)
    partnered = set(places)
    extra_rows, extra_columns = _extras(reading, frame, places)
    if extra_rows or extra_columns:
        kept_rows = np.delete(np.arange(len(rows)), extra_rows)
        return _aligned(
            reading, frame.iloc[kept_rows, np.delete(np.arange(len(columns)), extra_columns)]
        )
    labels = None if is_numbered(rows) else rows
    if None not in places and len(partnered) == len(rows) == len(columns):
        return labels, frame.iloc[:, np.argsort(np.array(places, np.int64))]
    strangers = [name for name, place in zip(columns, places, strict=True) if place is None]
    if len(rows) == len(columns) and (is_numbered(columns) or not labels):
        return labels or columns, frame
    if len(rows) == len(columns) and all(at in (None, k) for k, at in enumerate(places)):
        reading.warn(f"there is no row for {listed(strangers)}; the columns were taken in order")
    elif labels and not is_numbered(columns):
        alone = [name for k, name in enumerate(rows) if k not in partnered]
        fault = f"row for {listed(strangers)}" if strangers else f"column for {listed(alone)}"
        raise InputError(f"the frame must be square, but it has no {fault}")
    return labels, frame


def _extras(reading: Reading, frame: Any, places: list[int | None]) -> tuple[list[int], list[int]]:
    """The rows and the columns to leave out. `places` has the row of each column."""
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    lone_rows = set(range(len(rows))) - set(places)
    lone_columns = {k for k, place in enumerate(places) if place is None}
    remarks = [k for k in sorted(lone_columns) if holds_remarks(_texts(frame.iloc[:, k]))]
    if len(lone_rows) == len(rows) and len(columns) - len(remarks) <= len(rows):
        lone_rows, lone_columns = set(), set()  # the labels on one side say nothing of the other
    if places[-1:] == [len(rows) - 1] and _ends_with_totals(reading, frame):
        lone_rows.add(len(rows) - 1)
        lone_columns.add(len(columns) - 1)
    roles, found = spare_roles([columns[k] for k in lone_columns]), []
    for noun, names, lone in (
        ("row", rows, lone_rows),
        ("column", columns, lone_columns - set(remarks)),
    ):
        found.append(
            [k for k, name in enumerate(names) if is_extra(reading, name, *roles * (k in lone))]
        )
        report_extras(reading, noun, [names[k] for k in found[-1]])
    report_extras(reading, "column", [columns[k] for k in remarks], numeric=False)
    return found[0], found[1] + remarks


def _ends_with_totals(reading: Reading, frame: Any) -> bool:
    """As `pivot_table` and `crosstab` add them."""
    if len(frame) < 3 or not is_extra(reading, str(frame.index[-1]), "total"):
        return False
    values = np.nan_to_num(as_floats(frame.iloc[:, :-1])[0])
    sums, counts = values[:-1].sum(axis=0), frame.iloc[:-1, :-1].count().to_numpy()
    return np.allclose(values[-1], sums) or np.allclose(values[-1] * counts, sums)
