"""SCIP's shared library, for the functions that PySCIPOpt does not wrap."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import os
import sys
from pathlib import Path

import pyscipopt.scip

from cutprice.ground.errors import PluginError


@functools.cache
def scip_library() -> ctypes.CDLL:
    """The copy of SCIP that PySCIPOpt has loaded. Calls through it release the GIL."""
    return _open(Path(pyscipopt.scip.__file__))


def _open(extension: Path) -> ctypes.CDLL:
    for path in _candidates(extension):
        with contextlib.suppress(OSError):
            library = ctypes.CDLL(str(path))
            if hasattr(library, "SCIPinterruptLP"):
                return library
    raise PluginError(
        f"SCIP's shared library was not found from {extension}; "
        "install PySCIPOpt again, from a wheel or with conda"
    )


def _candidates(extension: Path) -> list[Path]:
    # Linux and macOS also look a symbol up in the libraries that the extension links to.
    # Windows does not, so there the library's own file is needed.
    package, prefix = extension.parent, Path(sys.prefix)
    folders = [package.with_name("pyscipopt.libs"), package / ".dylibs", package]  # wheels
    if own_build := os.environ.get("SCIPOPTDIR"):
        folders += [Path(own_build, "bin"), Path(own_build, "lib")]
    folders += [prefix / "Library" / "bin", prefix / "lib"]  # conda
    patterns = ("libscip*.dll", "scip*.dll", "libscip*.dylib", "libscip*.so*")
    found = [path for folder in folders for name in patterns for path in sorted(folder.glob(name))]
    return [extension, *found]
