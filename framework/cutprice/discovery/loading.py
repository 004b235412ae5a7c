"""From a file or a Python object to an instance."""

from __future__ import annotations

import os
from typing import Any

from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import InputError, UsageError, suggest
from cutprice.io import InputOptions, Source
from cutprice.model.component import blamed
from cutprice.model.problems import Problem, Reader


def readers_of(registry: Registry, problem: Problem) -> list[Reader]:
    """The readers whose data the problem loads."""
    kinds = (problem.name, *problem.reads)
    return [one for one in registry.components(Reader, problem.name) if one.reads in kinds]


def load_instance(
    registry: Registry, settings: Settings, problem: Problem, given: Any, format: str | None
) -> tuple[Any, list[str]]:
    """The instance, and notes on how it was read."""
    if not isinstance(given, str | os.PathLike | Source):
        if format is not None:
            raise UsageError("a format applies to a file, but the instance is an object")
        with blamed(problem):
            instance = problem.load(given)
            return instance, list(problem.notes(instance))
    readers = [settings.configured(one) for one in _candidates(registry, problem, format)]
    if isinstance(given, Source):
        source = given
    else:
        source = Source.open(given, settings.configured(InputOptions()))
    reader = readers[0] if format or len(readers) == 1 else _detect(readers, source, problem)
    try:
        with blamed(reader):
            data = reader.read(source)
        with blamed(problem):
            instance = problem.load(data)
            return instance, [*source.notes, *problem.notes(instance)]
    except InputError as error:
        error.file = error.file or source.name
        raise


def _candidates(registry: Registry, problem: Problem, format: str | None) -> list[Reader]:
    readers = readers_of(registry, problem)
    if not readers:
        raise UsageError(f"{problem.name} has no reader; pass an object to cutprice.solve")
    named = [reader for reader in readers if format in (None, reader.name)]
    if not named:
        hint = suggest(str(format), (reader.name for reader in readers))
        raise UsageError(f"{problem.name} has no format '{format}'. {hint}")
    return named


def _detect(readers: list[Reader], source: Source, problem: Problem) -> Reader:
    scores, noted = [], len(source.notes)
    for reader in readers:
        with blamed(reader):
            scores.append(float(reader.detect(source)))
    del source.notes[noted:]
    if max(scores) <= 0:
        names = ", ".join(reader.name for reader in readers)
        cause = f"this is in none of the formats of {problem.name} ({names}); --format names one"
        raise source.error(cause, 1)
    return readers[scores.index(max(scores))]
