"""The errors that cutprice raises, and the suggestion that follows a mistyped name."""

from __future__ import annotations

import difflib
import inspect
import warnings
from collections.abc import Iterable
from typing import Any


class CutpriceError(Exception):
    """The base of every error that cutprice raises on purpose.

    After a failure in mid-search, `result` holds the incumbent and a valid bound.
    """

    result: Any = None


class UsageError(CutpriceError, ValueError):
    """The request cannot be met: an unknown name, a bad setting, an instance too large."""


class InputError(UsageError):
    """A file or an object is not a valid instance."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class InvalidSolution(CutpriceError, ValueError):
    """A solution, a certificate or a saved result does not hold for the instance."""


class PluginError(CutpriceError, RuntimeError):
    """A component or the solver failed. The message names it, and `__cause__` holds the cause."""


class InputWarning(UserWarning):
    """A note that bears on what the input means: a guess, or data that was left out."""


def warn(text: str) -> None:
    """Issue an InputWarning at the line of the program that called cutprice."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("cutprice", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)


class ProofError(PluginError):
    """A fault that puts the bounds proved so far in doubt, so that none is reported or saved."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to `name`, or else lists the choices."""
    known = sorted(set(choices))
    nearest = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if not known:
        return "There are none to choose from."
    return f"Choose from: {', '.join(known[:20])}{', ...' if len(known) > 20 else ''}."
