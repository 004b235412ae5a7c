"""Compiled loops: numba functions that are cached on disk and import numba at their first call."""

from __future__ import annotations

import functools
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


class CompileClock:
    """The time that this process has spent compiling, which time limits do not count."""

    def __init__(self) -> None:
        self._depth = 0
        self._began = 0.0
        self._finished_seconds = 0.0
        self.why_not_kept: str | None = None  # set if a later run must compile again

    @property
    def compiling(self) -> bool:
        return self._depth > 0

    @property
    def seconds(self) -> float:
        running = time.perf_counter() - self._began if self._depth else 0.0
        return self._finished_seconds + running

    def enter(self) -> None:
        if not self._depth:
            self._began = time.perf_counter()
        self._depth += 1

    def leave(self) -> None:
        if self._depth == 1:
            self._finished_seconds += time.perf_counter() - self._began
        self._depth -= 1


compile_clock = CompileClock()
_dispatcher_lock = threading.RLock()


@functools.cache
def _numba() -> Any:
    import numba
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            compile_clock.enter()

        def on_end(self, _: object) -> None:
            compile_clock.leave()

    event.register("numba:compile", Listener())
    return numba


def _note_not_kept(reason: str) -> None:
    # A callee's code is kept within its caller's.
    if not compile_clock.compiling:
        compile_clock.why_not_kept = reason


class _Kernel:
    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._function = function
        self._options = {"cache": True, "nogil": True, **options}
        functools.update_wrapper(self, function)

    @functools.cached_property
    def _dispatcher(self) -> Any:
        with _dispatcher_lock:
            dispatcher = _numba().njit(**{**self._options, "cache": False})(self._function)
            if dispatcher is self._function:  # NUMBA_DISABLE_JIT
                # Compiled code gives no warning either, and hashes rely on overflow.
                return np.errstate(over="ignore", invalid="ignore")(dispatcher)
            from cutprice.ground.kernel_cache import KernelCache

            dispatcher._cache = KernelCache(self._function, self._options, _note_not_kept)
            return dispatcher

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._dispatcher(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        # numba reads these when one kernel calls another.
        if name in ("_numba_type_", "targetoptions", "py_func"):
            return getattr(self._dispatcher, name)
        raise AttributeError(name)


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function with `numba.njit`, lazily, cached on disk and without the GIL.

    Keywords such as `fastmath=True` go to numba. Kernels may call each other. One that can run
    for more than a tenth of a second takes `run.stop_flag` and returns once its entry is set.
    """
    if function is None:
        return lambda late: _Kernel(late, options)
    return cast(Any, _Kernel(function, options))
