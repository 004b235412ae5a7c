"""The stop flag, and the thread that sets it at the time limit or on a signal."""

from __future__ import annotations

import contextlib
import math
import select
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

import numpy as np

from cutprice.ground.kernels import compile_clock

StopReason = Literal["time_limit", "gap_limit", "interrupted"]

TICK_SECONDS = 0.1
# A second Ctrl-C this long after the first raises KeyboardInterrupt in code that never polls.
PATIENCE_SECONDS = 1.0


class Limits:
    """Whether and why a solve must stop."""

    def __init__(self, time_limit: float | None = None) -> None:
        self.flag = np.zeros(1, dtype=np.uint8)
        self.reason: StopReason | None = None
        self.time_limit = math.inf if time_limit is None else time_limit
        self._began = time.perf_counter()
        self._compiled_before = compile_clock.seconds
        self._stopped_at = math.inf
        self._interrupters: list[Callable[[], None]] = []
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.seconds + compile_clock.seconds - self._compiled_before

    @property
    def seconds_overdue(self) -> float:
        return self.seconds - self._stopped_at

    def stop(self, reason: StopReason) -> None:
        """Stop every search. The first reason stands."""
        with self._lock:
            if self.reason is None:
                self.reason, self._stopped_at = reason, self.seconds
            self.flag[0] = 1
            for interrupt in self._interrupters:
                interrupt()

    @contextlib.contextmanager
    def interrupting(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """Call `interrupt` on a stop, from any thread, but never after this block."""
        with self._lock:
            self._interrupters.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupters.remove(interrupt)

    @contextlib.contextmanager
    def watching(self, tick: Callable[[], None], signals: Sequence[int] = ()) -> Iterator[None]:
        """Keep the time limit and take `signals`; `tick` is called from the watching thread."""
        if self.seconds_left <= 0:
            self.stop("time_limit")
        if threading.current_thread() is not threading.main_thread():
            signals = ()
        receiver, sender = socket.socketpair()
        watcher = threading.Thread(target=self._watch, args=(receiver, tick, signals), daemon=True)
        with receiver, sender, self._taking(signals, sender):
            watcher.start()
            try:
                yield
            finally:
                sender.send(b"\0")
                watcher.join()

    def _watch(
        self, receiver: socket.socket, tick: Callable[[], None], signals: Sequence[int]
    ) -> None:
        while True:
            wait = min(TICK_SECONDS, max(self.seconds_left, 0.005))
            if select.select([receiver], [], [], TICK_SECONDS if self.reason else wait)[0]:
                received = receiver.recv(64)
                if any(number in received for number in signals):
                    self.stop("interrupted")
                if 0 in received:
                    return
            if self.seconds_left <= 0:
                self.stop("time_limit")
            tick()

    @contextlib.contextmanager
    def _taking(self, signals: Sequence[int], sender: socket.socket) -> Iterator[None]:
        if not signals:
            yield
            return
        first_signal: list[float] = []

        def handle(*_: object) -> None:
            self.stop("interrupted")
            first_signal.append(self.seconds)
            if self.seconds - first_signal[0] > PATIENCE_SECONDS:
                raise KeyboardInterrupt

        # Python runs handlers only between bytecodes; the wakeup socket also works in a kernel.
        sender.setblocking(False)
        old_wakeup = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
        old_handlers = {number: signal.signal(number, handle) for number in signals}
        try:
            yield
        finally:
            signal.set_wakeup_fd(old_wakeup)
            for number, handler in old_handlers.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)
