"""What the commands print. Nothing is read as markup, so labels and paths stay as they are."""

from __future__ import annotations

import contextlib
import ctypes
import enum
import functools
import os
import sys
from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.live import Live
from rich.text import Text

from cutprice.calls.display.text import printable

_STYLES = {"error": "bold red", "wrong": "bold red", "warning": "yellow"}


class Exit(enum.IntEnum):
    DONE = 0
    FAULT = 1
    USAGE = 2
    INTERRUPTED = 130


@functools.cache
def _messages() -> Console:
    return Console(stderr=True, soft_wrap=True)


def say(kind: str, message: str) -> None:
    """A message on standard error, such as an error or a note."""
    _messages().print(Text.assemble((f"{kind}: ", _STYLES.get(kind, "dim")), printable(message)))


def show(text: str) -> None:
    """A command's answer, on standard output."""
    print(printable(text), flush=True)


def aligned(rows: Sequence[Sequence[str]], text_columns: int, separator: str = "  ") -> list[str]:
    """Rows in columns, of which the first `text_columns` are aligned left and the others right."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < text_columns else padding + cell

    return [separator.join(map(padded, range(len(row)), row)).rstrip() for row in cells]


class StatusLine:
    """One line that is rewritten in place, where standard error is a terminal."""

    def __init__(self) -> None:
        self.visible = sys.stderr.isatty() and _messages().is_interactive
        self._live = Live(console=_messages(), auto_refresh=False, transient=True)

    def __enter__(self) -> StatusLine:
        if self.visible:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def update(self, text: str) -> None:
        if self.visible:
            line = Text(printable(text))
            line.truncate(_messages().width - 1, overflow="ellipsis")
            self._live.update(line, refresh=True)


@contextlib.contextmanager
def stray_output_diverted() -> Iterator[None]:
    """Send what plugins and the solver print, from Python or from C, to standard error."""
    sys.stdout.flush()
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(original, 1)
        os.close(original)
