"""The arguments of a solve, checked."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cutprice.discovery.settings import Settings
from cutprice.ground.errors import UsageError
from cutprice.ground.options import Option
from cutprice.model.records import Progress


def whole_number(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Integral) or value < least:
        raise UsageError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


@dataclass
class Request:
    """The keywords of `cutprice.solve`."""

    method: str = "auto"
    options: Mapping[str, object] | None = None
    enable: Iterable[str] = ()
    disable: Iterable[str] = ()
    time_limit: float | None = None
    node_limit: int | None = None
    gap: float = 0.0
    seed: int = 0
    threads: int = 1
    format: str | None = None
    start: Any = None
    checkpoint: str | os.PathLike[str] | None = None
    workers: int | None = None
    scheduler: str | None = None
    plugins: Iterable[object] = ()
    progress: Callable[[Progress], None] | None = None
    log: bool = False
    write_model: str | os.PathLike[str] | None = None
    debug: bool = False
    settings: Settings = field(init=False)

    def __post_init__(self) -> None:
        options = dict(self.options or {})
        self._adopt_scip_limits(options)
        self.settings = Settings(options, _names(self.enable), _names(self.disable))
        for name, value in (("time limit", self.time_limit), ("gap", self.gap)):
            if value is not None and not (isinstance(value, numbers.Real) and value >= 0):
                raise UsageError(f"the {name} must be a number of at least 0, not {value!r}")
        whole_number("the seed", self.seed, 0)
        whole_number("the number of threads", self.threads, 1)
        if self.node_limit is not None:
            whole_number("the node limit", self.node_limit, 1)
        if self.workers is not None:
            whole_number("the number of workers", self.workers, 1)
            if self.scheduler is not None:
                raise UsageError("give a number of workers or a scheduler's address, not both")

    def _adopt_scip_limits(self, options: dict[str, object]) -> None:
        """SCIP's own limits would hold for one part only, and SCIP never sees the incumbent."""
        number = Option(0.0, "", minimum=0)
        if (key := "scip.limits/time") in options:
            limit = math.inf if self.time_limit is None else self.time_limit
            self.time_limit = min(number.parse(options.pop(key), key), limit)
        if (key := "scip.limits/gap") in options:
            self.gap = max(number.parse(options.pop(key), key), self.gap)
        if (key := "scip.limits/absgap") in options:
            options.setdefault("epsilon", number.parse(options.pop(key), key))
