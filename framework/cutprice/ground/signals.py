"""Signals during a solve, shared with the program that called it.

An exception from the program's handler could strike anywhere, also in a callback from C, which
cannot pass it on. So it stops the solve, and is raised once the solve has unwound.
"""

from __future__ import annotations

import _thread
import contextlib
import os
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from types import FrameType
from typing import Any

# How long code that never polls the stop flag may go on before an exception is raised in it.
PATIENCE_SECONDS = 1.0


class _Unwind(BaseException):
    """Stands in for the program's exception, which might be caught or end the process there."""


def ctrl_c_is_free() -> bool:
    """False if the program handles Ctrl-C. asyncio cannot, while a solve blocks its loop."""
    handler = signal.getsignal(signal.SIGINT)
    return handler is signal.default_int_handler or _is_asyncios(handler)


def _is_asyncios(handler: Any) -> bool:
    return str(getattr(getattr(handler, "func", handler), "__module__", "")).startswith("asyncio.")


class Signals:
    """The signals in `taken` call `stop`. All others keep their handlers."""

    def __init__(self, taken: Sequence[int], stop: Callable[[], None]) -> None:
        self._active = threading.current_thread() is threading.main_thread()
        self._taken = taken
        self._stop = stop
        self._process = os.getpid()
        self._handlers: dict[Any, Any] = {}
        self._their_wakeup = -1
        self._first_taken_at: float | None = None
        self._error: BaseException | None = None
        self._waiting_since = 0.0
        self._own_signal = 0  # one that is on its way to raise _Unwind
        self._own_wakeups: list[int] = []

    @contextlib.contextmanager
    def handled(self, receiver: socket.socket, sender: socket.socket) -> Iterator[None]:
        """Meanwhile another thread must pass what `receiver` gets to `receive`.

        Python runs handlers only between bytecodes; the wakeup socket also works in a kernel.
        """
        if not self._active:
            yield
            return
        handle = self._handle
        sender.setblocking(False)
        self._their_wakeup = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
        try:
            for number in signal.valid_signals():
                handler = signal.getsignal(number)
                if number in self._taken or (callable(handler) and not _is_asyncios(handler)):
                    self._handlers[number] = handler
                    signal.signal(number, handle)
            with contextlib.suppress(_Unwind):
                yield
        finally:
            signal.set_wakeup_fd(self._their_wakeup)
            receiver.setblocking(False)
            with contextlib.suppress(BlockingIOError):
                self._forward(receiver.recv(4096))
            for number, handler in self._handlers.items():
                if signal.getsignal(number) is handle:  # the program may have set another
                    signal.signal(number, signal.SIG_DFL if handler is None else handler)
            if self._error is not None:
                raise self._error

    def receive(self, numbers: bytes) -> None:
        """Called often, and also if no signal has come."""
        if any(number in numbers for number in self._taken):
            self._stop()
        self._forward(numbers)
        overdue = time.perf_counter() - self._waiting_since > PATIENCE_SECONDS
        if self._error is not None and overdue and not self._own_signal:
            self._signal_main_thread()

    def _handle(self, number: int, frame: FrameType | None) -> None:
        handler = self._handlers[number]
        if number == self._own_signal:
            self._own_signal, self._waiting_since = 0, time.perf_counter()
            if not _is_cleaning_up(frame):
                raise _Unwind
        elif number in self._taken:
            self._interrupt()
            if _is_asyncios(handler):
                self._call(handler, number, frame)
        elif os.getpid() == self._process:
            self._call(handler, number, frame)
        else:  # in a fork, where no solve would raise the exception later
            handler(number, frame)

    def _interrupt(self) -> None:
        self._stop()
        self._first_taken_at = self._first_taken_at or time.perf_counter()
        if time.perf_counter() - self._first_taken_at > PATIENCE_SECONDS:
            raise KeyboardInterrupt

    def _call(self, handler: Any, number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            if self._error is None:
                self._waiting_since, self._error = time.perf_counter(), error
            self._stop()

    def _signal_main_thread(self) -> None:
        """Only a handler can raise an exception in the main thread, and end a wait there."""
        for number in self._handlers:
            if isinstance(getattr(signal.getsignal(number), "__self__", None), Signals):
                self._own_signal = number
                self._own_wakeups.append(number)
                if sys.platform == "win32":
                    _thread.interrupt_main(number)
                else:
                    signal.pthread_kill(threading.main_thread().ident or 0, number)
                return

    def _forward(self, numbers: bytes) -> None:
        """An event loop learns of signals only through its wakeup descriptor."""
        for number in numbers:
            if number in self._own_wakeups:
                self._own_wakeups.remove(number)
            elif number and self._their_wakeup >= 0:
                with contextlib.suppress(OSError):
                    _write(self._their_wakeup, bytes([number]))


def _is_cleaning_up(frame: FrameType | None) -> bool:
    """Whether a `with` block is being left, as when the checkpoint is saved."""
    return any(caller.f_code.co_name == "__exit__" for caller, _ in traceback.walk_stack(frame))


def _write(descriptor: int, data: bytes) -> None:
    try:
        os.write(descriptor, data)
    except OSError:  # on Windows a socket is no file
        with socket.socket(fileno=socket.dup(descriptor)) as theirs:
            theirs.send(data)
