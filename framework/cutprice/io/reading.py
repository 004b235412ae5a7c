"""What is said while one instance is read, from a file or from a Python object."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from cutprice.ground.errors import InputError, warn
from cutprice.io.options import InputOptions


class Assumption(str):
    """A note that bears on what the input means."""


class Reading:
    """The options, notes and errors of one input. A `Source` is the reading of a file."""

    def __init__(self, name: str = "", options: InputOptions | None = None) -> None:
        self.name = name
        self.options = options or InputOptions()
        self.notes: list[str] = []

    @staticmethod
    def current() -> Reading:
        """The reading that `Problem.load` is called for. Outside a solve, it warns at once."""
        return _current.get(None) or _Unattended()

    @contextlib.contextmanager
    def as_current(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    @property
    def last_line(self) -> int | None:
        return None

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error that names the input, for the caller to raise. An object's lines are rows."""
        return InputError(f"row {line}: {cause}" if line else cause, self.name or None)

    def note(self, text: str) -> None:
        """Tell the user what was read, merged or dropped."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """A note on a guess, or on data that was left out. In Python it is also a warning."""
        self.note(Assumption(text))

    @contextlib.contextmanager
    def quietly(self) -> Iterator[None]:
        """Drop the notes that are made within the block."""
        count = len(self.notes)
        try:
            yield
        finally:
            del self.notes[count:]


class _Unattended(Reading):
    def warn(self, text: str) -> None:
        warn(text)


_current: ContextVar[Reading] = ContextVar("reading")


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """Quoted names, for a message."""
    texts = [f"'{name}'" for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
