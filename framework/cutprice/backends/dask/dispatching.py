"""Open subproblems become tasks, and tasks hand back what they leave open."""

from __future__ import annotations

import contextlib
import heapq
import itertools
import math
import queue
from typing import TYPE_CHECKING, Any

from cutprice.backends.dask import tasks
from cutprice.backends.dask.describing import describe, pickled
from cutprice.backends.dask.waiting import NoAnswer
from cutprice.model.nodes import Subproblem
from cutprice.search.trees import Frontier, Tree, bound_of

if TYPE_CHECKING:
    from cutprice.backends.dask.spreading import Cluster

_POLL_SECONDS = 0.05
# Open subproblems per worker below which tasks split early to feed the others.
_RESERVE = 2
# What a task costs this process. With k tasks under way, one that ends sooner than k times this
# would only queue up here.
_SECONDS_PER_TASK = 0.01
_MAX_BATCH = 256
_MAX_RECORDED_TASKS = 5000


class Dispatcher:
    """The queue of subproblems and the tasks in flight. A task's own stay open until it returns."""

    def __init__(self, cluster: Cluster, tree: Tree, frontier: Frontier) -> None:
        self._cluster = cluster
        self._frontier = frontier
        self._run = frontier.run
        self._description = describe(self._run, tree)
        self._queue: list[tuple[float, int, int, Subproblem]] = []
        self._arrival = itertools.count()
        self._running: dict[Any, tuple[list[Subproblem], int, float]] = {}
        self._batch = 1
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(self, subproblems: list[Subproblem]) -> list[Subproblem]:
        client = self._cluster.client
        # As a task's result, and not scattered data, it survives the loss of a worker.
        self._shared = client.submit(_same, self._description, pure=False)
        self._push(subproblems, parent=-1)
        try:
            while (self._queue or self._running) and not self._frontier.must_pause(0, begun=True):
                if self._shared.status == "error":
                    self._cluster.ask(self._shared.result)
                self._dispatch()
                with contextlib.suppress(queue.Empty):
                    self._collect(self._finished.get(timeout=_POLL_SECONDS))
                held = [part for parts, _, _ in self._running.values() for part in parts]
                held += [entry[-1] for entry in self._queue[:1]]
                self._frontier.report(min(map(bound_of, held), default=math.inf), self._snapshot)
            return self._snapshot()
        except NoAnswer:
            return self._snapshot()
        except BaseException:
            self._frontier.keep(self._snapshot())
            raise
        finally:
            with contextlib.suppress(Exception):
                client.cancel([*self._running, self._shared])

    def _snapshot(self) -> list[Subproblem]:
        running = [part for parts, _, _ in self._running.values() for part in parts]
        parts = running + [entry[-1] for entry in sorted(self._queue)]
        return [part for part in parts if bound_of(part) < self._run.bounds.cutoff]

    def _push(self, subproblems: list[Subproblem], parent: int) -> None:
        for part in subproblems:
            heapq.heappush(self._queue, (bound_of(part), next(self._arrival), parent, part))

    def _dispatch(self) -> None:
        cluster, run, slots = self._cluster, self._run, self._cluster.slots
        if not slots:
            run.note("The scheduler has no worker; waiting for one.")
        while self._queue and len(self._running) < slots:
            share = len(self._queue) // (2 * _RESERVE * slots)
            taken = [heapq.heappop(self._queue) for _ in range(max(1, min(self._batch, share)))]
            parts = [part for bound, _, _, part in taken if bound < run.bounds.cutoff]
            if not parts:
                continue
            starving = slots > 1 and len(self._queue) < _RESERVE * slots
            assignment = tasks.Assignment(
                pickled(parts),
                pickled(run.bounds.incumbent),
                cluster.task_seconds,
                _SECONDS_PER_TASK * len(self._running) if starving else math.inf,
                max((run.env.node_limit - run.env.nodes) / slots, 1),
            )
            future = cluster.client.submit(tasks.work, self._shared, assignment, pure=False)
            parent = max(entry[2] for entry in taken)
            self._running[future] = (parts, parent, run.env.limits.seconds)
            future.add_done_callback(self._finished.put)

    def _collect(self, future: Any) -> None:
        run, env = self._run, self._run.env
        _, parent, started = self._running[future]
        outcome: tasks.Outcome = self._cluster.ask(future.result)
        if outcome.failure:
            raise outcome.failure[0](f"a worker cannot run this search: {outcome.failure[1]}")
        if outcome.incumbent is not None:
            run.submit(outcome.incumbent)
        run.raise_bound(outcome.bound)
        run.settled = min(run.settled, outcome.settled)
        # Tasks much shorter than allowed are mostly overhead, so they get more subproblems.
        is_short = outcome.seconds < self._cluster.task_seconds / 10
        self._batch = min(2 * self._batch, _MAX_BATCH) if is_short else max(self._batch // 2, 1)
        records = self._cluster.records
        self._push(outcome.subproblems, parent=len(records))
        del self._running[future]
        if len(records) < _MAX_RECORDED_TASKS:
            elapsed = env.limits.seconds - started
            records.append([parent, *(round(t, 4) for t in (started, elapsed, outcome.seconds))])
        env.nodes += outcome.nodes
        for note in outcome.notes:
            run.note(note)
        for (kind, name), theirs in outcome.tallies.items():
            ours = env.statistics.tally(kind, name)
            ours.calls, ours.found = ours.calls + theirs.calls, ours.found + theirs.found
            ours.seconds += theirs.seconds


def _same(value: Any) -> Any:
    return value
