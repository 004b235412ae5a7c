"""Compiling on all cores, from the list of kernels that a problem's package may hold.

numba compiles one function at a time in a process, and learns the types only from a call. The
list has the types, so other processes can compile what comes next. Its paragraphs are the kernels
that one solve needs together.
"""

from __future__ import annotations

import collections
import contextlib
import functools
import itertools
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from cutprice.ground.startup import startup_clock
from cutprice.ground.threads import usable_cores

LIST_NAME = "kernels.txt"
RECORDING = "CUTPRICE_LIST_KERNELS"  # an environment variable
MOST_PROCESSES_IN_A_SOLVE = 4  # each takes 300 MB, and few solves need over 20 kernels
_POLL_SECONDS = 0.02

# Of the solves under way. A kernel does not know its solve, so the latest is asked.
compiler_pools: list[CompilerPool] = []
recorders: list[Callable[..., None]] = []
_recorded: set[tuple[Any, ...]] = set()


def list_of(problem: object) -> Path | None:
    """Where the list is, or would be. A problem outside a package has none."""
    package = sys.modules.get(type(problem).__module__.partition(".")[0])
    return next((Path(folder, LIST_NAME) for folder in getattr(package, "__path__", ())), None)


def paragraphs(path: Path | None) -> list[list[str]]:
    return [list(lines) for is_text, lines in itertools.groupby(lines_of(path), bool) if is_text]


def lines_of(path: Path | None) -> list[str]:
    """With the empty ones. A damaged line must not fail a solve."""
    text = path.read_text("utf-8-sig", "replace") if path and path.is_file() else ""
    return [line.strip() for line in text.splitlines()]


def listed_kernels(path: Path | None) -> list[str]:
    return list(filter(None, lines_of(path)))


class CompilerPool:
    """Processes that compile listed kernels into the cache, for as long as this one compiles."""

    def __init__(self, paragraphs: list[list[str]], processes: int) -> None:
        self._paragraphs, self._begun = paragraphs, set[str]()
        self.waiting: collections.deque[str] = collections.deque()
        self.running: set[str] = set()
        self._threads = [
            threading.Thread(target=self._serve, daemon=True) for _ in range(processes - 1)
        ]
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def before_compiling(self, line: str | None) -> None:
        """Go on with this kernel's paragraph, here too while another process has the kernel."""
        with self._lock:
            for lines in self._paragraphs:
                if line and line in lines and line not in self._begun:
                    self.waiting = collections.deque(lines)
                    self._begun.add(line)
                    self._start()
        self._work_while(lambda: line in self.running)

    def compile_all(self) -> dict[str, str]:
        """Returns the lines that do not compile, with the causes."""
        from cutprice.ground.kernel_signatures import compile_line

        self.waiting += (lines := [line for lines in self._paragraphs for line in lines])
        self._start()
        self._work_while(
            lambda: bool(self.waiting or self.running) and not startup_clock.why_not_kept
        )
        # A process may have failed, and loading the rest is quick.
        causes = {line: compile_line(line) for line in lines if not startup_clock.why_not_kept}
        return {line: cause for line, cause in causes.items() if cause}

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for process in self._processes:
                process.kill()
        for thread in self._threads:
            if thread.ident:
                thread.join()

    def _work_while(self, goes_on: Callable[[], bool]) -> None:
        from cutprice.ground.kernel_signatures import compile_line

        with startup_clock.counting("compiling"):
            while goes_on():
                if line := self._take():
                    self.running.remove(line)
                    compile_line(line)
                else:
                    self._closed.wait(_POLL_SECONDS)

    def _start(self) -> None:
        for thread in self._threads:
            if not thread.ident:
                thread.start()

    def _take(self) -> str | None:
        with self._lock:
            while self.waiting and startup_clock.compiling:
                if (line := self.waiting.popleft()) not in self._begun:
                    self._begun.add(line)
                    self.running.add(line)
                    return line
            return None

    def _serve(self) -> None:
        """A process that fails costs only time."""
        command = [sys.executable, "-P", "-m", "cutprice.ground.kernel_signatures"]
        with contextlib.suppress(OSError):
            with self._lock:
                if self._closed.is_set() or getattr(sys, "frozen", False):
                    return
                process: Any = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    bufsize=0,
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                )
                self._processes.append(process)
            with process:
                is_alive = process.stdout.readline()
                while is_alive and not self._closed.is_set():
                    if (line := self._take()) is None:
                        self._closed.wait(_POLL_SECONDS)
                        continue
                    try:
                        process.stdin.write(f"{line}\n".encode())
                        is_alive = process.stdout.readline()
                    finally:
                        self.running.remove(line)


@contextlib.contextmanager
def expecting_kernels(problem: object) -> Iterator[None]:
    """Within this block, a listed kernel that is not in the cache sets the other cores to work."""
    path = list_of(problem)
    pool = CompilerPool(paragraphs(path), min(usable_cores(), MOST_PROCESSES_IN_A_SOLVE))
    with contextlib.ExitStack() as stack:
        stack.callback(pool.close)
        compiler_pools.append(pool)
        stack.callback(compiler_pools.remove, pool)
        if path and os.environ.get(RECORDING):
            recorders.append(functools.partial(_record, path, set(listed_kernels(path))))
            stack.callback(recorders.remove, recorders[-1])
        yield


def _record(path: Path, before: set[str], kernel: Any, arguments: Any, keywords: Any) -> None:
    """List a call's kernel, if it is of the list's own package or of one of cutprice's."""
    from cutprice.ground.kernel_signatures import line_of, signature_of

    call = (path, kernel, signature_of(kernel.__wrapped__, arguments, keywords))
    if call not in _recorded:
        _recorded.add(call)
        line = line_of(kernel.__wrapped__, call[2]) or ""
        listed = set(listed_kernels(path))
        if line.startswith(("cutprice", path.parent.name)) and line not in listed:
            with path.open("a", encoding="utf-8") as file:
                file.write("\n" * bool(before and listed == before) + f"{line}\n")
