"""Holding BLAS to the number of threads that the user allows."""

from __future__ import annotations

import contextlib
import functools
import threading
from collections.abc import Iterator
from typing import Any

_lock = threading.Lock()
_solves: list[tuple[int, int]] = []  # the thread and the count of each solve under way
_original: list[int] = []  # the libraries' counts before the first of them


@functools.cache
def _controller() -> Any:
    # SciPy's own BLAS, which numba calls, must be loaded before it can be limited.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextlib.contextmanager
def limited_threads(count: int) -> Iterator[None]:
    """While solves overlap the smallest count holds, and the last to end restores the setting."""
    solve = (threading.get_ident(), count)
    try:
        with _lock:
            _solves.append(solve)
            if len(_solves) == 1:
                _original[:] = [library.num_threads for library in _controller().lib_controllers]
            _apply_smallest()
        yield
    finally:
        with _lock:
            _solves.remove(solve)
            _apply(_original)
            if any(thread == solve[0] for thread, _ in _solves):
                _apply_smallest()
            elif _solves:
                # Some libraries have a setting for each thread, and ours must stay restored.
                helper = threading.Thread(target=_apply_smallest)
                helper.start()
                helper.join()


def _apply_smallest() -> None:
    _apply([min(count for _, count in _solves)] * len(_original))


def _apply(counts: list[int]) -> None:
    # threadpoolctl reserves OpenBLAS for the thread that set it, until that leaves a limit's block.
    with _controller().select(user_api=[]).limit():
        for library, count in zip(_controller().lib_controllers, counts, strict=False):
            library.set_num_threads(count)
