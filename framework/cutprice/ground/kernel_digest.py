"""A hash of all that numba reads when it compiles a kernel.

That is the bytecode, the options, and the values of the defaults, closures and globals, followed
through every callee. File names, line numbers and times are no part of it. This module imports
numba.
"""

from __future__ import annotations

import dis
import enum
import functools
import hashlib
import importlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types

# For these and the standard library, a name and a version stand for the content.
_LIBRARIES = {"llvmlite", "numba", "numpy", "scipy"}
_LOAD_GLOBAL, _IMPORT_NAME = dis.opmap["LOAD_GLOBAL"], dis.opmap["IMPORT_NAME"]
_SCALARS = (type(None), bool, int, float, complex, str, bytes)
_METHODS = (FunctionType, staticmethod, classmethod, property)


class Digest:
    """The hash of some values, and the functions that it came across."""

    def __init__(self, *values: Any) -> None:
        self.functions: list[FunctionType] = []
        self._hash = hashlib.sha256()
        self._seen: dict[int, tuple[int, Any]] = {}
        self._add(values)
        self.text = self._hash.hexdigest()

    def _write(self, *plain: Any) -> None:
        self._hash.update(repr(plain).encode())

    def _add(self, value: Any, attributes: tuple[str, ...] = ()) -> None:
        """`attributes` are the names that the code at hand may look up in a module."""
        if type(value) in _SCALARS:
            return self._write(value)
        if isinstance(value, ModuleType):
            return self._add_module(value, attributes, ())
        if isinstance(value, (type, FunctionType)):
            return self._add_definition(value)
        if not hasattr(value, "__wrapped__"):
            self._add_definition(type(value))
        if isinstance(value, (np.ndarray, np.generic)):
            self._write(value.dtype, value.shape, value.strides)
            self._hash.update(value.tobytes())
        elif isinstance(value, enum.Enum):
            self._add((value.name, value.value))
        elif isinstance(value, (tuple, list, set, frozenset, dict)):
            items = value.items() if isinstance(value, dict) else value
            self._write(len(value))
            for item in sorted(items, key=repr) if isinstance(value, (set, frozenset)) else items:
                self._add(item, attributes)
        elif not self._repeats(value):
            self._add(_parts(value))

    def _repeats(self, value: Any) -> bool:
        repeats = id(value) in self._seen
        # Holding the value keeps its id from being used again.
        self._write(self._seen.setdefault(id(value), (len(self._seen), value))[0])
        return repeats

    def _add_module(
        self, module: ModuleType, attributes: tuple[str, ...], parents: tuple[ModuleType, ...]
    ) -> None:
        self._write(module.__name__, _library_version(module.__name__))
        if _library_version(module.__name__) is None and module not in parents:
            for name in attributes:
                value = getattr(module, name, None)
                if isinstance(value, ModuleType):
                    self._add_module(value, attributes, (*parents, module))
                else:
                    self._add(value)

    def _add_definition(self, value: type | FunctionType) -> None:
        if self._repeats(value):
            return
        version = _library_version(value.__module__)
        self._write(value.__module__, value.__qualname__, version)
        if isinstance(value, FunctionType):
            if version is None:
                self._add_function(value)
        elif issubclass(value, tuple) and hasattr(value, "_fields"):
            self._add((value._fields, value.__new__.__defaults__))
        elif issubclass(value, enum.Enum):
            self._add({name: member.value for name, member in value.__members__.items()})
        elif version is None:
            members = vars(value).items()
            self._add(value.__bases__)
            self._add({k: v for k, v in members if k[0] != "_" or isinstance(v, _METHODS)})

    def _add_function(self, function: FunctionType) -> None:
        self.functions.append(function)
        codes = list(_nested(function.__code__))
        for code in codes:
            self._write(code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames)
            self._write(code.co_argcount, code.co_kwonlyargcount, code.co_flags)
            self._add([value for value in code.co_consts if not isinstance(value, CodeType)])
        used = [
            [function.__globals__.get(name) for code in codes for name in _global_names(code)],
            [cell.cell_contents for cell in function.__closure__ or ()],
            [module for code in codes for module in _imports(code, function)],
            function.__defaults__,
            function.__kwdefaults__,
        ]
        self._add(used, tuple(dict.fromkeys(name for code in codes for name in code.co_names)))


def _parts(value: Any) -> Any:
    """What tells an object from the others of its class."""
    if isinstance(value, types.Dispatcher):
        raise TypeError("it takes a kernel as an argument")
    if isinstance(value, types.Type):
        # A type's name lacks the fields of a named tuple and the values of an enumeration.
        inner = ("instance_class", "types", "dtype", "key_type", "value_type", "type")
        return str(value), [getattr(value, name, None) for name in inner]
    if isinstance(value, property):
        return value.fget
    if isinstance(value, functools.partial):
        return value.func, value.args, value.keywords
    state = getattr(value, "__dict__", {})
    if hasattr(value, "__wrapped__"):  # a kernel, or what one of numba's decorators returns
        compiler = vars(state["_dispatcher"]) if hasattr(value, "ufunc") else state
        options = [compiler.get(name) for name in ("_options", "targetoptions", "locals")]
        return value.__wrapped__, options, getattr(value, "types", None)
    if state and is_foreign(type(value)):
        return state
    if " at 0x" in repr(value):
        raise TypeError(f"it uses a {type(value).__name__}, whose content cannot be compared")
    return repr(value)


@functools.cache
def _library_version(module: str | None) -> str | None:
    package = (module or "").partition(".")[0]
    found = sys.modules.get(package)
    if package in _LIBRARIES:
        return getattr(found, "__version__", "")
    # A user's module may have the name of one in the standard library.
    file = getattr(found, "__file__", None) or sys.base_prefix
    is_standard = file.startswith((sys.base_prefix, sys.base_exec_prefix))
    return "" if package in sys.stdlib_module_names and is_standard else None


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _global_names(code: CodeType) -> list[str]:
    """Read from the bytes, which is many times quicker than `dis`."""
    if len(code.co_names) > 127:  # an index may take two bytes
        return list(code.co_names)
    pairs = zip(code.co_code[::2], code.co_code[1::2], strict=True)
    indices = {argument >> 1 for operation, argument in pairs if operation == _LOAD_GLOBAL}
    return [code.co_names[index] for index in sorted(indices)]


def _imports(code: CodeType, function: FunctionType) -> Iterator[ModuleType]:
    """The modules that an overload or an intrinsic imports in its body."""
    if _IMPORT_NAME in code.co_code[::2]:
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opcode == _IMPORT_NAME:
                scope = function.__globals__
                yield importlib.__import__(step.argval, scope, {}, names.argval or (), level.argval)


def is_foreign(value: Any) -> bool:
    """Whether this is a function or a class from outside Python, NumPy, SciPy and numba."""
    return isinstance(value, (type, FunctionType)) and _library_version(value.__module__) is None
