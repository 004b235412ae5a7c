"""Plain JSON values, from what plugins return and from saved files."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from cutprice.ground.errors import InputError


def _all_plain(values: Iterable[Any]) -> bool:
    """Whether all are texts or whole numbers. It spares a call for each of millions of labels."""
    return set(map(type, values)) <= {str, int}


def without_numpy(value: Any) -> Any:
    """`value` with lists and Python numbers for NumPy's. Labels stay the objects they are."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: without_numpy(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(value) if _all_plain(value) else [without_numpy(item) for item in value]
    return value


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
        return list(value) if _all_plain(value) else [plain(item) for item in value]
    return value if isinstance(value, int | str) else str(value)


def read_json(path: str | os.PathLike[str]) -> Any:
    """The JSON value in a file, in any UTF encoding. Raises InputError."""

    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a number")

    name = os.fspath(path)
    try:
        return json.loads(Path(path).read_bytes(), parse_constant=refuse)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", name, error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid JSON: {error}", name) from None


def require_format(saved: Any, what: str, newest: int) -> None:
    """Raise InputError unless `saved` is an object in a format that this release reads."""
    version = saved.get("format") if isinstance(saved, Mapping) else None
    if type(version) is not int or version < 1:
        raise InputError(f"is not a {what} of cutprice: it has no format number")
    if version > newest:
        raise InputError(f"is a {what} of format {version}, which needs a newer cutprice")
