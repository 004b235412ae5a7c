"""The cluster of one solve, and the moment at which a search moves to it."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator
from typing import Any

from cutprice.backends.dask.connection import connect, require_dask
from cutprice.backends.dask.dispatching import Dispatcher
from cutprice.discovery.general_options import ClusterOptions
from cutprice.model.nodes import Subproblem
from cutprice.search.state import RunState
from cutprice.search.trees import Frontier, Tree

_CENSUS_SECONDS = 0.5


class Cluster:
    """The client, and for each task that has run: [parent task, start, round trip, work]."""

    def __init__(
        self, workers: int | None, scheduler: str | None, run: RunState, stack: contextlib.ExitStack
    ) -> None:
        self._where = workers, scheduler
        self._stack = stack
        self._client: Any = None
        self._slots, self._counted_at = 0, -math.inf
        self.task_seconds = run.settings.configured(ClusterOptions()).task_seconds
        self.records: list[list[float]] = []
        self.saw_tree = False

    @classmethod
    @contextlib.contextmanager
    def open(cls, workers: int | None, scheduler: str | None, run: RunState) -> Iterator[Cluster]:
        """A wrong address is reported at once; local workers start only when there is work."""
        require_dask()
        with contextlib.ExitStack() as stack:
            cluster = cls(workers, scheduler, run, stack)
            if scheduler:
                _ = cluster.client
            run.env.statistics.details["tasks"] = cluster.records
            yield cluster
        if not cluster.records and not run.stopped:
            why = "needed no branching" if cluster.saw_tree else "cannot be split"
            method = run.reported_method
            run.note(f"Method '{method}' {why} on this instance; no worker was used.")

    @property
    def client(self) -> Any:
        if self._client is None:
            self._client = self._stack.enter_context(connect(*self._where))
        return self._client

    @property
    def slots(self) -> int:
        """How many tasks can run at once. Workers may come and go."""
        if time.perf_counter() - self._counted_at > _CENSUS_SECONDS:
            self._slots = sum(self.client.nthreads().values())
            self._counted_at = time.perf_counter()
        return self._slots

    def spread(
        self, tree: Tree, subproblems: list[Subproblem], frontier: Frontier
    ) -> list[Subproblem]:
        """Search here until there is something to share, then on the workers."""
        self.saw_tree = True
        if len(subproblems) == 1:
            frontier.pause = lambda open_count: open_count >= 1
            subproblems = tree.advance(subproblems, frontier)
            frontier.pause = lambda open_count: False
        if not subproblems or frontier.must_pause(len(subproblems), begun=True):
            return subproblems
        return Dispatcher(self, tree, frontier).run(subproblems)
