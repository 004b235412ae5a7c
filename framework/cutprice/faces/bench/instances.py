"""The instances of a suite: files, patterns of files, and families of generated ones."""

from __future__ import annotations

import functools
import glob
import hashlib
import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cutprice.discovery.registry import Registry
from cutprice.faces.bench.schema import Section, SuiteFile, flattened
from cutprice.ground.errors import InputError, UsageError, suggest
from cutprice.model.problems import Generator, Problem

_VARIABLE = re.compile(r"\$\{(\w+)\}")


@dataclass(eq=False)
class Instance:
    """Either `path` or `recipe`, the keywords of `cutprice.generate`, is set, unless the file's
    name holds the environment variable `unset`.
    """

    name: str
    group: str
    problem: str
    section: Section
    path: Path | None = None
    recipe: dict[str, Any] | None = None
    unset: str | None = None

    @property
    def reference(self) -> Section:
        return self.section.get("reference", {})

    def content(self) -> bytes | None:
        try:
            return self.path.read_bytes() if self.path else None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", str(self.path)) from None

    @functools.cached_property
    def identity(self) -> object:
        return self.recipe or hashlib.sha256(self.content() or b"").hexdigest()


def expand(file: SuiteFile, section: Section, folder: Path, registry: Registry) -> list[Instance]:
    """The instances that one [[instances]] table stands for."""
    problem = section.get("problem", file.top.get("problem"))
    if problem is None:
        raise file.error("name the problem here or at the top", section)
    if ("file" in section) == ("generator" in section):
        raise file.error("an instance needs either a file or a generator", section)
    if "file" in section and (misplaced := {"parameters", "seeds"} & set(section)):
        raise file.error(f"{min(misplaced)} belong to a generator", section, min(misplaced))
    if "optimum" in section and "best_known" in section:
        raise file.error("give either optimum or best_known", section)
    try:
        registry.find(Problem, problem)
        if "file" in section:
            instances = list(_files(section, problem, folder))
        else:
            instances = list(_generated(section, problem, registry))
    except UsageError as error:
        raise file.error(str(error), section) from None
    if len(instances) > 1 and (single := {"optimum", "best_known"} & set(section)):
        cause = f"one {min(single)} cannot hold for {len(instances)} instances"
        raise file.error(cause, section, min(single))
    return instances


def _files(section: Section, problem: str, folder: Path) -> Iterator[Instance]:
    pattern = section["file"]
    unset = next((name for name in _VARIABLE.findall(pattern) if not os.environ.get(name)), None)

    def substitute(found: re.Match[str]) -> str:
        value = os.environ.get(found[1], "")
        # A variable that starts the path is relative to where the user is, not to the suite.
        return os.path.abspath(value) if value and not found.start() else value

    pattern = os.path.expanduser(_VARIABLE.sub(substitute, pattern))
    paths = [folder / pattern]
    if not unset and not paths[0].exists():
        matches = (folder / match for match in glob.glob(pattern, root_dir=folder))
        paths = sorted(filter(Path.is_file, matches), key=_natural_order) or paths
    for path in paths:
        name: str = section.get("name", path.name)
        if len(paths) > 1 and "name" in section:
            name += f" {path.name}"
        yield Instance(name, section.get("group", name), problem, section, path, unset=unset)


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(path))


def _generated(section: Section, problem: str, registry: Registry) -> Iterator[Instance]:
    family: str = section["generator"]
    declared = registry.find(Generator, family, problem).declared_options()
    parameters = flattened(section.get("parameters", {}))
    ranges = {
        key: given if isinstance(given, list) else [given] for key, given in parameters.items()
    }
    for key, values in ranges.items():
        if key not in declared:
            raise UsageError(f"{family} has no option '{key}'. {suggest(key, declared)}")
        if not values:
            raise UsageError(f"{key} has no values")
        for value in values:
            declared[key].parse(value)
    shown = [key for key in ranges if "name" not in section or len(ranges[key]) > 1]
    seeds = list(dict.fromkeys(section.get("seeds", [0])))
    for combination in itertools.product(*ranges.values()):
        options = dict(zip(ranges, combination, strict=True))
        kind = " ".join([section.get("name", family), *(f"{key}={options[key]}" for key in shown)])
        for seed in seeds:
            alone = len(seeds) == 1 and ("name" in section or "seeds" not in section)
            recipe = {"family": family, "options": options, "seed": seed}
            name = kind if alone else f"{kind} #{seed}"
            yield Instance(name, section.get("group", kind), problem, section, recipe=recipe)
