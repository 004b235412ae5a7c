"""A kernel and its argument types as one line of text. This module imports numba.

A line reads `package.module:name f8[::1], (i8, b1)`, with the types as numba writes them.
As a program, this compiles each line of its input, and answers with an empty line.
"""

from __future__ import annotations

import contextlib
import gc
import inspect
import os
import pkgutil
import sys
from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.np.numpy_support import as_dtype


def _typed(value: Any) -> Any:
    return types.Tuple([_typed(one) for one in value]) if type(value) is tuple else value


_NAMES = {
    **vars(types),
    "readonly": lambda array: array.copy(readonly=True),
    "record": lambda fields: numba.from_dtype(np.dtype(fields)),
    "named": lambda name, *fields: types.BaseTuple.from_types(
        _typed(fields).types, pkgutil.resolve_name(name)
    ),
}


def signature_of(function: Any, arguments: Any, keywords: Any) -> tuple[Any, ...]:
    parameters = inspect.signature(function)
    given = parameters.bind(*arguments, **keywords).arguments
    return tuple(
        numba.typeof(given[name]) if name in given else types.Omitted(parameter.default)
        for name, parameter in parameters.parameters.items()
    )


def line_of(function: Any, signature: Any) -> str | None:
    """None for a function or a type that another process could not find by its name."""
    name = f"{function.__module__}:{function.__qualname__}"
    with contextlib.suppress(Exception):
        text = _listed(signature)
        if pkgutil.resolve_name(name).__wrapped__ is function and _types(text) == tuple(signature):
            return f"{name} {text}".rstrip()
    return None


def compile_line(line: str) -> str | None:
    """Put the kernel into the cache, unless it is there. Returns the cause if that fails."""
    name, _, text = line.partition(" ")
    try:
        pkgutil.resolve_name(name)._dispatcher.compile(_types(text))
    except Exception as error:  # a solve that needs the kernel will meet the error itself
        return f"{type(error).__name__}: {error}".splitlines()[0]
    return None


def _types(text: str) -> tuple[Any, ...]:
    # The text is part of an installed plugin, and is trusted as its code is.
    return tuple(map(_typed, eval(f"[{text}]", dict(_NAMES))))


def _listed(kinds: Any) -> str:
    return ", ".join(map(_text, kinds))


def _text(kind: Any) -> str:
    if isinstance(kind, types.Array):
        axes = [":"] * kind.ndim
        if kind.layout != "A":
            axes[-1 if kind.layout == "C" else 0] = "::1"
        text = f"{_text(kind.dtype)}[{','.join(axes)}]"
        return text if kind.mutable else f"readonly({text})"
    if isinstance(kind, types.BaseNamedTuple):
        owner = kind.instance_class
        return f"named('{owner.__module__}:{owner.__qualname__}', {_listed(kind)})"
    if isinstance(kind, types.BaseTuple):
        return f"({_listed(kind)}{',' * (len(kind) == 1)})"
    if isinstance(kind, types.Record):
        return f"record({kind.dtype.descr})"
    if isinstance(kind, types.Number | types.Boolean):
        return as_dtype(kind).str[1:]
    if isinstance(kind, types.Omitted):
        return f"Omitted({kind.value!r})"
    return "npy_rng" if kind == types.npy_rng else str(kind)


if __name__ == "__main__":
    gc.set_threshold(100_000)
    answers = os.dup(1)
    os.dup2(2, 1)  # a plugin may print as it is imported
    os.write(answers, b"\n")
    for order in sys.stdin:
        compile_line(order.strip())
        os.write(answers, b"\n")
