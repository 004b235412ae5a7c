"""Plain JSON values from what plugins return."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def without_numpy(value: Any) -> Any:
    """`value` with lists and Python numbers for NumPy's. Labels stay the objects they are."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: without_numpy(item) for key, item in value.items()}
    return [without_numpy(item) for item in value] if isinstance(value, list) else value


def plain(value: Any) -> Any:
    """`value` with arrays and tuples as lists, and None for NaN and infinity.

    Anything that JSON does not know, such as a graph's node objects, becomes its text.
    """
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=lambda item: (str(type(item)), item))
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value if isinstance(value, int | str) else str(value)
