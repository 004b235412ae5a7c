"""Hashes of what others have added to numba. This module imports numba."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import sys
from collections import defaultdict
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core import datamodel, imputils, pythonapi
from numba.core.typing import templates

from cutprice.ground.kernel_digest import Digest, is_foreign

Extensions = dict[str, dict[str, set[str]]]

# numba's tables only grow, so each entry is examined once.
_examined: defaultdict[int, int] = defaultdict(int)
_extensions: Extensions = {}


def extension_digests() -> Extensions:
    """For each function, operator, method or type, the hashes of what each module adds to it.

    A kernel uses these without naming the code that implements them.
    """
    typing, lowering = templates.builtin_registry, imputils.builtin_registry
    tables = [typing.functions, typing.attributes, lowering.functions, lowering.getattrs]
    tables += [lowering.setattrs, lowering.casts, lowering.constants]
    tables += [datamodel.default_manager._handlers]
    tables += [pythonapi._boxers.functions, pythonapi._unboxers.functions]
    for table in tables:
        entries = [pair[::-1] for pair in table.items()] if isinstance(table, dict) else table[:]
        for entry in entries[_examined[id(table)] :]:
            subject, code = _implementation(entry)
            # numba makes functions without a module, and registers an intrinsic's code under
            # itself while it compiles a caller.
            code = [c for c in code if is_foreign(c) and c.__module__ and c is not subject]
            if code:
                by_module = _extensions.setdefault(_name(subject), {})
                by_module.setdefault(code[0].__module__, set()).add(_extension_digest(code, entry))
        _examined[id(table)] = len(entries)
    return _extensions


def extensions_unchanged(then: Extensions) -> bool:
    """A module that was loaded only then, or only now, does not count, unless code has moved."""
    now = extension_digests()
    for name in now.keys() & then.keys():
        modules = now[name].keys() & then[name].keys()
        if not modules or any(now[name][module] != then[name][module] for module in modules):
            return False
    return True


def _implementation(entry: Any) -> tuple[Any, list[Any]]:
    """What an entry of one of numba's tables extends, and the code that it may hold."""
    if isinstance(entry, tuple):
        subject, members = entry[1], [entry[0]]
    else:
        subject = getattr(entry, "_attr", None) or getattr(entry, "key", None)
        members = [entry, *vars(entry).values()]
    members = [getattr(m, "__func__", m) if type(m) is staticmethod else m for m in members]
    functions = [member for member in members if type(member) is FunctionType]
    for cell in [cell for function in functions for cell in function.__closure__ or ()]:
        with contextlib.suppress(ValueError):  # an empty cell
            members.append(cell.cell_contents)
    return subject, members


def _extension_digest(code: list[Any], entry: Any) -> str:
    """A large installed library takes too long to follow, so its version and files stand in."""
    modules = [sys.modules.get(part.__module__) for part in code]
    package = sys.modules.get(code[0].__module__.partition(".")[0])
    version = getattr(package, "__version__", None)
    files = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
    if not (version and any("site-packages" in file.parts for file in files)):
        with contextlib.suppress(Exception):
            return Digest(code, getattr(entry, "_jit_options", None)).text
    return Digest(str(version), [_file_digest(file) for file in files]).text


@functools.cache
def _file_digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _name(subject: Any) -> str:
    if hasattr(subject, "__qualname__"):
        return f"{getattr(subject, '__module__', '')}.{subject.__qualname__}"
    return str(subject)
