"""From a file or a Python object to an instance, by the reader with the best claim to the file."""

from __future__ import annotations

import contextlib
import os
import pickle
from typing import Any

from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import CutpriceError, InputError, UsageError, suggest, warn
from cutprice.io import InputOptions, Reading, Source
from cutprice.io.reading import Assumption
from cutprice.model.component import blamed
from cutprice.model.problems import Problem, Reader

CLOSE_CALL = 0.06  # between two scores


def readers_of(registry: Registry, problem: Problem) -> list[Reader]:
    """The readers whose data the problem loads."""
    kinds = (problem.name, *problem.reads)
    return [one for one in registry.components(Reader, problem.name) if one.reads in kinds]


def candidates(registry: Registry, problem: Problem, format: str | None) -> list[Reader]:
    """The problem's readers, or the one of that name. Raises UsageError if there is none."""
    readers = readers_of(registry, problem)
    if not readers:
        raise UsageError(f"{problem.name} has no reader; pass an object to cutprice.solve")
    named = [reader for reader in readers if format in (None, reader.name)]
    if not named:
        hint = suggest(str(format), (reader.name for reader in readers))
        raise UsageError(f"{problem.name} has no format '{format}'. {hint}")
    return named


def load_instance(
    registry: Registry, settings: Settings, problem: Problem, given: Any, format: str | None
) -> tuple[Any, list[str]]:
    """The instance, and notes on how it was read. Those on its meaning are also warnings."""
    reading: Reading
    if isinstance(given, str | os.PathLike | Source):
        readers = [settings.configured(one) for one in candidates(registry, problem, format)]
        if not isinstance(given, Source):
            given = Source.open(given, settings.configured(InputOptions()))
        reading = given
        if format or len(readers) == 1:
            instance = _read(readers[0], given, problem)
        else:
            instance = _read_by_best_claim(readers, given, problem)
    elif format is not None:
        raise UsageError("a format applies to a file, but the instance is an object")
    else:
        reading = Reading(options=settings.configured(InputOptions()))
        with reading.as_current(), blamed(problem):
            instance = problem.load(given)
    for note in reading.notes:
        if isinstance(note, Assumption):
            warn(str(note))
    with blamed(problem):
        return instance, [*map(str, reading.notes), *problem.notes(instance)]


def numbered_frames(given: Any) -> Any:
    """Data frames as release 0.1.0 read them, for its results and checkpoints: without labels.

    None if there are none, or if their labels give another order, which that release misread.
    """
    parts = given if isinstance(given, tuple) else (given,)
    axes = [list(axis) for part in parts if hasattr(part, "iloc") for axis in part.axes]
    if not axes or any(a != b and set(a) == set(b) for a in axes for b in axes):
        return None
    arrays = tuple(part.to_numpy() if hasattr(part, "iloc") else part for part in parts)
    return arrays if isinstance(given, tuple) else arrays[0]


def _read(reader: Reader, source: Source, problem: Problem) -> Any:
    try:
        with blamed(reader):
            data = reader.read(source)
        with source.as_current(), blamed(problem):
            return problem.load(data)
    except InputError as error:
        error.file = error.file or source.name
        raise


def _read_by_best_claim(readers: list[Reader], source: Source, problem: Problem) -> Any:
    """The highest score wins. A rival that reads the file too is named, and never used."""
    (score, winner), *rivals = _claims(readers, source, problem)

    def second_opinion(reader: Reader) -> Any:
        with source.quietly(), contextlib.suppress(CutpriceError):
            return _read(reader, source, problem)
        return None

    try:
        instance = _read(winner, source, problem)
    except InputError as error:
        for _, rival in rivals if winner.by_shape else ():
            if f"--format {rival.name}" not in error.cause and second_opinion(rival) is not None:
                error.cause += f" (read as {winner.name}; --format {rival.name} would take it)"
                break
        raise
    for _, rival in (claim for claim in rivals if score - claim[0] < CLOSE_CALL):
        if (other := second_opinion(rival)) is not None and not _same(other, instance):
            source.warn(
                f"read as {winner.name}, but the file could also be {rival.name};"
                f" --format {winner.name} or --format {rival.name} settles it"
            )
    return instance


def _same(first: Any, second: Any) -> bool:
    with contextlib.suppress(Exception):  # an instance may be any object
        return pickle.dumps(first) == pickle.dumps(second)
    return False


def _claims(readers: list[Reader], source: Source, problem: Problem) -> list[tuple[float, Reader]]:
    """The positive scores with their readers, best first. Raises InputError if there is none."""
    claims = []
    for reader in readers:
        if reader.by_shape and source.signature:
            continue
        with source.quietly(), blamed(reader):
            if (score := float(reader.detect(source))) > 0:
                claims.append((score, reader))
    if claims:
        return sorted(claims, key=lambda claim: -claim[0])
    names = ", ".join(reader.name for reader in readers)
    cause = f"this is in none of the formats of {problem.name} ({names}); --format names one"
    if source.signature:
        cause = (
            f"this file is in the format {source.signature}, which {problem.name} does not read;"
            f" its formats are {names}"
        )
    raise source.error(cause, 1)
