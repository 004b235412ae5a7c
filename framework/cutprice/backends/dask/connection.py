"""Starting a cluster on this machine, or joining one."""

from __future__ import annotations

import contextlib
import importlib.util
import logging
from collections.abc import Iterator
from typing import Any

from cutprice.ground.errors import UsageError

_CONNECT_SECONDS = 10
_LOOPBACK = "127.0.0.1"


def require_dask() -> None:
    if not importlib.util.find_spec("distributed"):
        raise UsageError("workers need Dask: pip install 'cutprice[cluster]'")


@contextlib.contextmanager
def connect(workers: int | None, scheduler: str | None) -> Iterator[Any]:
    """A Dask client: of `workers` new processes bound to loopback, or of a running scheduler."""
    require_dask()
    import dask
    import distributed

    with contextlib.ExitStack() as stack:
        address: Any = scheduler
        if scheduler is None:
            stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
            stack.enter_context(distributed.utils.silence_logging_cmgr(logging.CRITICAL))
            address = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                preload=["cutprice.backends.dask.local_worker"],
            )
            stack.callback(_shut_down, address)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        yield stack.enter_context(client)


_LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def _shut_down(cluster: Any) -> None:
    """Our own workers hold nothing of value, and one in the middle of a task would linger."""
    for nanny in list(cluster.workers.values()):
        # Otherwise the nanny would start another in its place.
        nanny.status = type(nanny.status).closing_gracefully
        with contextlib.suppress(AttributeError, OSError):
            cluster.sync(nanny.process.process.kill)
    cluster.close()
