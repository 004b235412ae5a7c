"""Where the runs of a suite happen: here, one after another, or on a Dask cluster."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any

from cutprice.backends.dask import connect
from cutprice.faces.bench.suite import Case
from cutprice.faces.bench.supervision import Outcome, execute

Outcomes = Generator[tuple[Case, Outcome], None, None]
Tick = Callable[[Sequence[Case]], None]

_POLL_SECONDS = 0.1
# Tasks hold their instance's bytes, so only a few more are submitted than can run.
_TASKS_PER_THREAD = 2


def run_here(cases: Sequence[Case], tick: Tick) -> Outcomes:
    """`tick` is called often, with the cases that are under way."""
    for case in cases:
        yield case, execute(case.order(), case.instance.content(), functools.partial(tick, [case]))


def run_on_cluster(
    cases: Sequence[Case], tick: Tick, workers: int | None, scheduler: str | None
) -> Outcomes:
    waiting = list(reversed(cases))
    pending: dict[Any, Case] = {}
    with connect(workers, scheduler) as client:
        try:
            while waiting or pending:
                room = _TASKS_PER_THREAD * max(1, sum(client.nthreads().values())) if waiting else 0
                while waiting and len(pending) < room:
                    case = waiting.pop()
                    order, content = case.order(), case.instance.content()
                    pending[client.submit(_portable_task(), order, content, pure=False)] = case
                for future in [future for future in pending if future.done()]:
                    yield pending.pop(future), _outcome_of(future)
                tick(list(pending.values()))
                time.sleep(_POLL_SECONDS)
        finally:
            for future in pending:
                future.release()


def _outcome_of(future: Any) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return {"status": "failed", "message": f"on the cluster: {type(error).__name__}: {error}"}


def _portable_task() -> Callable[[dict[str, Any], bytes | None], Outcome]:
    """A local function travels by value, so the scheduler needs no cutprice to pass it on."""

    def bench(order: dict[str, Any], content: bytes | None) -> dict[str, Any]:
        from distributed import get_worker

        from cutprice.faces.bench.supervision import execute

        worker = get_worker()
        key = worker.get_current_task()

        def stop_if_cancelled() -> None:
            task = worker.state.tasks.get(key)
            if task is None or task.state == "cancelled":
                raise InterruptedError("nobody waits for this run any more")

        return execute(order, content, stop_if_cancelled)

    return bench
