"""Refusing work that cannot fit in memory, before it starts."""

from __future__ import annotations

import contextlib
import functools
import os
import sys
from pathlib import Path

from cutprice.ground.errors import UsageError

_GIGABYTE = 2**30
# Assumed where the system does not say.
_FALLBACK = 16 * _GIGABYTE
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@functools.cache
def capacity() -> int:
    """The bytes that this process can have, within a container too."""
    limits = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    if sys.platform != "win32":
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min((limit for limit in limits if limit > 0), default=_FALLBACK)


def require_memory(size: float, what: str) -> None:
    """Raise UsageError if `what` needs more bytes than this process can have."""
    if size > 0.9 * capacity():
        raise UsageError(
            f"{what} needs about {size / _GIGABYTE:,.1f} GB of memory,"
            f" and there are {capacity() / _GIGABYTE:,.1f} GB"
        )
