"""Waiting for a scheduler that may never answer. Dask's own calls would wait for ever."""

from __future__ import annotations

import concurrent.futures
import threading
from collections.abc import Callable
from typing import TypeVar

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.05


class NoAnswer(Exception):
    """The solve was stopped before the scheduler answered."""


def in_background(call: Callable[[], Answer]) -> concurrent.futures.Future[Answer]:
    """Unlike a thread pool, this does not hold up the end of the process."""
    future: concurrent.futures.Future[Answer] = concurrent.futures.Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def answer(future: concurrent.futures.Future[Answer], stopped: Callable[[], bool]) -> Answer:
    while not concurrent.futures.wait([future], _POLL_SECONDS).done:
        if stopped():
            raise NoAnswer
    return future.result()
