"""A hash of an instance that is the same in every process and every release."""

from __future__ import annotations

import dataclasses
import hashlib
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np


def fingerprint(value: Any) -> str:
    """Raises TypeError for what has no content to hash, such as a function."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield f"array{value.shape}".encode()
        yield (value.astype("<f8") + 0.0).tobytes()
    elif isinstance(value, numbers.Integral):
        yield str(int(value)).encode()
    elif isinstance(value, numbers.Real):
        yield repr(float(value)).encode()
    elif value is None or isinstance(value, str | bytes):
        yield ascii(str(value) if isinstance(value, str) else value).encode()
    elif isinstance(value, list | tuple | range | np.ndarray):
        yield f"list{len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, set | frozenset):
        yield from _pieces(sorted(map(fingerprint, value)))
    elif isinstance(value, Mapping):
        yield from _pieces(sorted(map(fingerprint, value.items())))
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        compared = [field.name for field in dataclasses.fields(value) if field.compare]
        yield from _pieces([getattr(value, name) for name in compared])
    elif hasattr(value, "tocoo"):
        matrix = value.tocoo()
        yield from _pieces([matrix.shape, matrix.row, matrix.col, matrix.data])
    elif hasattr(value, "adj") and hasattr(value, "nodes"):
        yield from _pieces([list(value.nodes(data=True)), list(value.edges(data=True))])
    elif hasattr(value, "__dict__") and not callable(value):
        public = {name: item for name, item in vars(value).items() if not name.startswith("_")}
        yield from _pieces(public)
    else:
        raise TypeError(f"it holds a {type(value).__name__}, which has no content to hash")
