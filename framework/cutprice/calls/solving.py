"""`cutprice.solve`."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from cutprice.calls.request import Request
from cutprice.calls.result import Result
from cutprice.calls.solver import Solver
from cutprice.ground.signals import ctrl_c_is_free
from cutprice.model.records import Progress


def solve(
    problem: str,
    instance: Any,
    *,
    method: str = "auto",
    options: Mapping[str, object] | None = None,
    enable: Iterable[str] = (),
    disable: Iterable[str] = (),
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float = 0.0,
    seed: int = 0,
    threads: int = 1,
    format: str | None = None,
    start: Result | Mapping[str, Any] | str | os.PathLike[str] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    plugins: Iterable[object] = (),
    progress: Callable[[Progress], None] | None = None,
    log: bool = False,
    write_model: str | os.PathLike[str] | None = None,
    debug: bool = False,
) -> Result:
    """Solve an instance: a file's path, a `cutprice.io.Source`, or an object such as a graph.

    The keywords are the flags of `cutprice solve`: `options` is `--set`, `enable` is `--with` and
    `disable` is `--without`. `start` is a result, its file, or a solution in the result's form.
    `plugins` adds modules or components that are not installed. `progress` is called ten times a
    second, from another thread. Ctrl-C ends the solve, which returns with status "interrupted".
    The logger "cutprice" gets the lines of `log` whenever it is enabled for INFO.

    Raises UsageError, or its subclass InputError, for bad arguments or input, and PluginError for
    a fault in a component or in the solver. An exception from mid-search has a `result` with the
    incumbent and a valid bound.
    """
    keywords = {key: value for key, value in locals().items() if key not in ("problem", "instance")}
    signals = (signal.SIGINT,) if ctrl_c_is_free() else ()
    return Solver(problem, instance, Request(**keywords)).solve(signals)
