"""Starting a cluster on this machine, or joining one."""

from __future__ import annotations

import concurrent.futures
import contextlib
import importlib.util
import logging
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any

from cutprice.backends.dask.waiting import answer, in_background
from cutprice.ground.errors import UsageError

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 0.3
_LOOPBACK = "127.0.0.1"
# Set whenever a worker starts; the name depends on the version of Dask.
_PARENT_VARIABLES = ["DASK_PARENT", "__DASK_PARENT_PID"]
_LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}
# Dask's settings and the environment belong to the whole process.
_starting = threading.Lock()


def require_dask() -> None:
    if not importlib.util.find_spec("distributed"):
        raise UsageError("workers need Dask: pip install 'cutprice[cluster]'")


@contextlib.contextmanager
def connect(
    workers: int | None, scheduler: str | None, stopped: Callable[[], bool] = lambda: False
) -> Iterator[Any]:
    """A Dask client: of `workers` new processes bound to loopback, or of a running scheduler.

    Raises NoAnswer if `stopped` comes true before the scheduler has answered.
    """
    require_dask()
    import distributed

    with contextlib.ExitStack() as stack:
        address: Any = scheduler
        if scheduler is None:
            stack.enter_context(_restoring(_PARENT_VARIABLES))
            stack.enter_context(distributed.utils.silence_logging_cmgr(logging.CRITICAL))
            address = _start_workers(workers)
            stack.callback(_shut_down, address)
        joining = in_background(
            lambda: distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
        stack.callback(_leave, joining, _CLOSE_SECONDS if scheduler else _CONNECT_SECONDS)
        try:
            client = answer(joining, stopped)
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        yield client


def _leave(joining: concurrent.futures.Future[Any], seconds: float) -> None:
    """Close the client, in the background if that takes more than `seconds`."""
    concurrent.futures.wait([in_background(lambda: joining.result().close())], seconds)


def _start_workers(count: int | None) -> Any:
    import dask
    import distributed

    if multiprocessing.current_process().daemon:
        raise UsageError(
            "workers= cannot start processes from a daemonic one, such as a worker of "
            "multiprocessing.Pool: leave it out, pass scheduler=, or use "
            "concurrent.futures.ProcessPoolExecutor"
        )
    variables = [
        *_PARENT_VARIABLES,
        "PYTHONHASHSEED",
        *dask.config.get("distributed.nanny.pre-spawn-environ"),
    ]
    with _starting, dask.config.set(_LOCAL_SETTINGS), _restoring(variables):
        try:
            cluster = distributed.LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                preload=["cutprice.backends.dask.local_worker"],
            )
        except RuntimeError as error:
            raise UsageError(
                f"the workers did not start ({error.__cause__ or error}). A script that passes "
                "workers= needs the guard `if __name__ == '__main__':`, and some process pools "
                "do not let their workers start processes"
            ) from error
        for nanny in cluster.workers.values():
            nanny.pre_spawn_env.clear()  # or it would set them again when it replaces a worker
    return cluster


@contextlib.contextmanager
def _restoring(variables: list[str]) -> Iterator[None]:
    """Dask hands these to its workers by setting them in our own environment."""
    before = {name: os.environ.get(name) for name in variables}
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


def _shut_down(cluster: Any) -> None:
    """Our own workers hold nothing of value, and one in the middle of a task would linger."""
    for nanny in list(cluster.workers.values()):
        # Otherwise the nanny would start another in its place.
        nanny.status = type(nanny.status).closing_gracefully
        with contextlib.suppress(AttributeError, OSError):
            cluster.sync(nanny.process.process.kill)
    cluster.close()
