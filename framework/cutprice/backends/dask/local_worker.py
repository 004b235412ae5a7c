"""Loaded by each worker of a local cluster as it starts."""

from __future__ import annotations

import signal
import threading


def dask_setup(worker: object) -> None:
    """Ctrl-C reaches the whole process group, but only the solve that owns us should act on it."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
