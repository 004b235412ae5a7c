"""What all the runs of one solve share."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cutprice.ground.limits import Limits
from cutprice.model.component import Component, blamed

if TYPE_CHECKING:
    from cutprice.backends.dask.spreading import Cluster
    from cutprice.discovery.registry import Registry
    from cutprice.search.checkpoint import Checkpoint

MAX_NOTES = 40


@dataclass
class Tally:
    """The work of one component."""

    calls: int = 0
    found: int = 0
    seconds: float = 0.0


@dataclass
class Context:
    """Limits, counters and services. An auxiliary solve gets a context of its own."""

    registry: Registry
    limits: Limits = field(default_factory=Limits)
    seed: int = 0
    threads: int = 1
    node_limit: float = math.inf
    nodes: int = 0
    reached_node_limit: bool = False
    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    checkpoint: Checkpoint | None = None
    cluster: Cluster | None = None

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < MAX_NOTES:
            self.notes.append(text)

    def tally(self, kind: str, name: str) -> Tally:
        return self.tallies.setdefault((kind, name), Tally())

    @contextlib.contextmanager
    def timing(self, kind: str, name: str) -> Iterator[Tally]:
        tally = self.tally(kind, name)
        tally.calls += 1
        began = time.perf_counter()
        try:
            yield tally
        finally:
            tally.seconds += time.perf_counter() - began

    @contextlib.contextmanager
    def calling(self, component: Component) -> Iterator[Tally]:
        """Time a call of a component, and blame it for any exception."""
        with self.timing(component.kind, component.name) as tally, blamed(component):
            yield tally
