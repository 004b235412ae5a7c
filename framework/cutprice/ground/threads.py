"""Holding BLAS to the number of threads that the user allows."""

from __future__ import annotations

import contextlib
import functools
from typing import Any


@functools.cache
def _controller() -> Any:
    # SciPy's own BLAS, which numba calls, must be loaded before it can be limited.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def limited_threads(count: int) -> contextlib.AbstractContextManager[object]:
    return _controller().limit(limits=count)
