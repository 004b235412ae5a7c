"""The cluster of one solve, and the moment at which a search moves to it."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from typing import Any

from cutprice.backends.dask.connection import connect, require_dask
from cutprice.backends.dask.dispatching import Dispatcher
from cutprice.backends.dask.waiting import Answer, NoAnswer, answer, in_background
from cutprice.discovery.general_options import ClusterOptions
from cutprice.ground.errors import PluginError, UsageError
from cutprice.model.nodes import Subproblem
from cutprice.search.state import RunState
from cutprice.search.trees import Frontier, Tree

_CENSUS_SECONDS = 0.5
# A scheduler that works has answered by then.
_SILENCE_SECONDS = 2.0


class Cluster:
    """The client, and for each task that has run: [parent task, start, round trip, work]."""

    def __init__(
        self, workers: int | None, scheduler: str | None, run: RunState, stack: contextlib.ExitStack
    ) -> None:
        self._where = workers, scheduler
        self._run = run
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
                cluster._join()
            run.env.statistics.details["tasks"] = cluster.records
            yield cluster
        if not cluster.records and not run.stopped:
            why = "needed no branching" if cluster.saw_tree else "cannot be split"
            method = run.reported_method
            run.note(f"Method '{method}' {why} on this instance; no worker was used.")

    def _join(self) -> None:
        began = time.perf_counter()
        try:
            _ = self.client
        except NoAnswer:
            is_silent = time.perf_counter() - began > _SILENCE_SECONDS
            if is_silent and self._run.env.limits.reason == "time_limit":
                raise UsageError(f"no Dask scheduler answers at {self._where[1]}") from None
            self._run.note("The solve was stopped before the scheduler answered.")

    def ask(self, question: Callable[[], Answer]) -> Answer:
        """Make a call that waits for the scheduler. Raises NoAnswer once the solve must stop."""
        from distributed import KilledWorker

        began = time.perf_counter()

        def stopped() -> bool:
            if time.perf_counter() - began > _SILENCE_SECONDS:
                self._run.note("The scheduler is slow to answer, or has stopped.")
            return self._run.stopped

        try:
            return answer(in_background(question), stopped)
        except NoAnswer:
            raise
        except KilledWorker:
            raise PluginError("one subproblem has killed every worker that took it") from None
        except ImportError as error:
            raise UsageError(f"a worker lacks cutprice or a plugin: {error}") from None
        except Exception as error:
            if "deserialization of the task graph" in str(error):
                raise UsageError(
                    "the scheduler cannot read the tasks: like the workers, it needs the same "
                    "versions of cutprice and Dask as this process"
                ) from error
            raise PluginError(f"the cluster failed: {type(error).__name__}: {error}") from error

    @property
    def client(self) -> Any:
        if self._client is None:
            connection = connect(*self._where, lambda: self._run.stopped)
            self._client = self._stack.enter_context(connection)
        return self._client

    @property
    def slots(self) -> int:
        """How many tasks can run at once. Workers may come and go."""
        if time.perf_counter() - self._counted_at > _CENSUS_SECONDS:
            self._slots = sum(self.ask(self.client.nthreads).values())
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
        try:
            _ = self.client
        except NoAnswer:
            return subproblems
        return Dispatcher(self, tree, frontier).run(subproblems)
