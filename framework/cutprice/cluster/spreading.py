"""One search over many workers: open subproblems become tasks, and tasks hand back the rest."""

from __future__ import annotations

import contextlib
import heapq
import itertools
import math
import queue
import time
import uuid
from collections.abc import Iterator
from typing import Any

from cutprice.cluster import tasks
from cutprice.cluster.connection import connect
from cutprice.errors import PluginError, UsageError
from cutprice.model.component import applies
from cutprice.model.nodes import Subproblem
from cutprice.running.effort import Effort
from cutprice.running.general_options import ClusterOptions
from cutprice.running.request import Request
from cutprice.running.trees import Frontier, Tree, bound_of

_POLL_SECONDS = 0.05
_CENSUS_SECONDS = 1.0
# Open subproblems per worker below which tasks split early to feed the others.
_RESERVE = 2
_MAX_RECORDED_TASKS = 5000


class Cluster:
    """The client, and the record of the tasks that have run."""

    def __init__(self, client: Any, task_seconds: float) -> None:
        self.client = client
        self.task_seconds = task_seconds
        self.searched = False
        self.records: list[list[float]] = []
        self._slots, self._counted_at = 0, -math.inf

    @classmethod
    @contextlib.contextmanager
    def open(cls, request: Request, effort: Effort) -> Iterator[Cluster]:
        options = request.settings.configured(ClusterOptions())
        with connect(request.workers, request.scheduler) as client:
            cluster = cls(client, options.task_seconds)
            yield cluster
        context = effort.context
        context.details["tasks"] = cluster.records
        if not cluster.searched and not effort.stopped:
            context.note(
                f"Method '{effort.reported_method}' had no search tree to split here,"
                " so it ran in this process alone."
            )

    @property
    def slots(self) -> int:
        """How many tasks can run at once. Workers may come and go."""
        if time.perf_counter() - self._counted_at > _CENSUS_SECONDS:
            self._slots, self._counted_at = (
                sum(self.client.nthreads().values()),
                time.perf_counter(),
            )
        return self._slots

    def spread(
        self, tree: Tree, subproblems: list[Subproblem], frontier: Frontier
    ) -> list[Subproblem]:
        """Search here until there is something to share, then on the workers."""
        if len(subproblems) == 1:
            frontier.pause = lambda open_count: open_count >= 1
            subproblems = tree.advance(subproblems, frontier)
            frontier.pause = lambda open_count: False
        if not subproblems or frontier.must_pause(len(subproblems), begun=True):
            return subproblems
        self.searched = True
        return _Spread(self, tree, frontier).run(subproblems)


class _Spread:
    """The queue of subproblems and the tasks in flight. A task's own stay open until it returns."""

    def __init__(self, cluster: Cluster, tree: Tree, frontier: Frontier) -> None:
        self._cluster = cluster
        self._frontier = frontier
        self._effort = frontier.effort
        self._description = _describe(self._effort, tree)
        self._queue: list[tuple[float, int, int, Subproblem]] = []
        self._arrival = itertools.count()
        self._running: dict[Any, tuple[list[Subproblem], int, float]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(self, subproblems: list[Subproblem]) -> list[Subproblem]:
        client = self._cluster.client
        # As a task's result, and not scattered data, it survives the loss of a worker.
        self._shared = client.submit(_same, self._description, pure=False)
        self._push(subproblems, parent=-1)
        try:
            while (self._queue or self._running) and not self._frontier.must_pause(0, begun=True):
                self._dispatch()
                with contextlib.suppress(queue.Empty):
                    self._collect(self._finished.get(timeout=_POLL_SECONDS))
                held = [part for parts, _, _ in self._running.values() for part in parts]
                held += [entry[-1] for entry in self._queue[:1]]
                self._frontier.report(min(map(bound_of, held), default=math.inf), self._snapshot)
            return self._snapshot()
        finally:
            with contextlib.suppress(Exception):
                client.cancel([*self._running, self._shared])

    def _snapshot(self) -> list[Subproblem]:
        running = [part for parts, _, _ in self._running.values() for part in parts]
        parts = running + [entry[-1] for entry in sorted(self._queue)]
        return [part for part in parts if bound_of(part) < self._effort.standing.cutoff]

    def _push(self, subproblems: list[Subproblem], parent: int) -> None:
        for part in subproblems:
            heapq.heappush(self._queue, (bound_of(part), next(self._arrival), parent, part))

    def _dispatch(self) -> None:
        cluster, effort = self._cluster, self._effort
        slots = cluster.slots
        if not slots:
            effort.context.note("The scheduler has no worker yet; waiting for one.")
        while self._queue and len(self._running) < slots:
            bound, _, parent, part = heapq.heappop(self._queue)
            if bound >= effort.standing.cutoff:
                continue
            starving = len(self._queue) < _RESERVE * slots and slots > 1
            assignment = tasks.Assignment(
                _dumps([part]),
                _dumps(effort.standing.incumbent),
                cluster.task_seconds,
                2 * _RESERVE if starving else math.inf,
                max((effort.context.node_limit - effort.context.nodes) / slots, 1),
            )
            future = cluster.client.submit(tasks.work, self._shared, assignment, pure=False)
            self._running[future] = ([part], parent, effort.context.control.seconds)
            future.add_done_callback(self._finished.put)

    def _collect(self, future: Any) -> None:
        from distributed import KilledWorker

        effort, context = self._effort, self._effort.context
        _, parent, started = self._running[future]
        try:
            outcome: tasks.Outcome = future.result()
        except KilledWorker:
            raise PluginError("one subproblem has killed every worker that took it") from None
        except ImportError as error:
            raise UsageError(f"a worker lacks cutprice or a plugin: {error}") from None
        except Exception as error:
            raise PluginError(f"the cluster failed: {type(error).__name__}: {error}") from error
        if outcome.failure:
            raise outcome.failure[0](f"a worker cannot run this search: {outcome.failure[1]}")
        if outcome.incumbent is not None:
            effort.submit(outcome.incumbent)
        effort.settled = min(effort.settled, outcome.settled)
        records = self._cluster.records
        self._push(outcome.subproblems, parent=len(records))
        del self._running[future]
        if len(records) < _MAX_RECORDED_TASKS:
            elapsed = context.control.seconds - started
            records.append([parent, *(round(t, 4) for t in (started, elapsed, outcome.seconds))])
        context.nodes += outcome.nodes
        for (kind, name), theirs in outcome.tallies.items():
            ours = context.tally(kind, name)
            ours.calls, ours.found = ours.calls + theirs.calls, ours.found + theirs.found
            ours.seconds += theirs.seconds


def _same(value: Any) -> Any:
    return value


def _dumps(value: Any) -> bytes:
    import cloudpickle

    try:
        return cloudpickle.dumps(value)
    except Exception as error:
        raise UsageError(f"this solve cannot be sent to workers: {error}") from error


def _describe(effort: Effort, tree: Tree) -> tasks.Description:
    context, settings, problem = effort.context, effort.settings, effort.problem.name
    registry = context.registry
    needed = [
        name
        for name in registry.installed
        if any(
            (one.name == problem if one.kind == "problem" else applies(one.problem, problem))
            and (one.kind in ("problem", "method", "constraint handler") or _has_run(effort, one))
            for one in registry.plugins[name]
        )
    ]
    payload = (effort.instance, settings.options, settings.enable, settings.disable, registry.extra)
    return tasks.Description(
        uuid.uuid4().hex,
        tuple(needed),
        problem,
        effort.method.name,
        f"{effort.method.name}:{effort.searches_begun}",
        tree.identity,
        context.seed,
        context.threads,
        effort.epsilon,
        _dumps(payload),
    )


def _has_run(effort: Effort, component: Any) -> bool:
    return (component.kind, component.name) in effort.context.tallies
