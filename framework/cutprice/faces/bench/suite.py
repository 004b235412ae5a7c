"""A suite: every instance under every setting with every seed, checked before anything runs."""

from __future__ import annotations

import fnmatch
import functools
import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cutprice.backends.scip import ScipBackend
from cutprice.calls.request import Request
from cutprice.discovery.loading import candidates, readers_of
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import option_keys
from cutprice.faces.bench.instances import Instance, expand
from cutprice.faces.bench.schema import Section, SuiteFile, flattened
from cutprice.ground.errors import UsageError, suggest
from cutprice.io import InputOptions, Source
from cutprice.model.problems import Problem


@dataclass(eq=False)
class Case:
    """One run. `keywords` are those of `cutprice.solve`. `meaning` spells out those options that
    change what is read or asked: values can be compared only where it is the same.
    """

    instance: Instance
    setting: str
    keywords: dict[str, Any]
    memory_limit: int | None
    meaning: str

    @functools.cached_property
    def key(self) -> str:
        """The same for all cases that would do the same, whatever they are called."""
        what = [self.instance.problem, self.instance.identity, self.keywords, self.memory_limit]
        return hashlib.sha256(json.dumps(what, sort_keys=True).encode()).hexdigest()[:20]

    def order(self) -> dict[str, Any]:
        """All that a process on any machine needs besides the file's bytes, as plain data."""
        return {
            "problem": self.instance.problem,
            "name": self.instance.name,
            "recipe": self.instance.recipe,
            "keywords": self.keywords,
            "memory_limit": self.memory_limit,
        }


@dataclass(frozen=True)
class Suite:
    title: str
    description: str
    details: list[str]
    cases: list[Case]
    warnings: list[str]


def load_suite(path: str, only: Sequence[str] = (), time_limit: float | None = None) -> Suite:
    """Raises UsageError for whatever in the suite cannot be meant."""
    file, registry = SuiteFile(Source.open(path)), Registry()
    if not file.instances:
        raise file.error("the suite has no [[instances]]", file.top)
    instances = [
        instance
        for section in file.instances
        for instance in expand(file, section, Path(path).parent, registry)
    ]
    settings = [
        (str(section.get("name", section.get("method", "default"))), section)
        for section in file.settings or [{}]
    ]
    _require_unique(file, "instances", [(one.name, one.section) for one in instances])
    _require_unique(file, "settings", settings)
    for _, section in settings:
        if not any(
            one.unset or _matches(one, section.get("instances", ["*"])) for one in instances
        ):
            raise file.error("these patterns match no instance", section, "instances")
    instances, warnings = _available(file, instances, only)
    cases = []
    for instance in instances:
        for name, section in settings:
            if not _matches(instance, section.get("instances", ["*"])):
                continue
            keywords = _merge([file.top, instance.section, section])
            memory_limit = keywords.pop("memory_limit", None)
            if time_limit is not None:
                keywords["time_limit"] = time_limit
            try:
                _validate(registry, instance.problem, keywords)
            except UsageError as error:
                cause = f"{instance.name} under the setting '{name}': {error}"
                raise file.error(cause, section or instance.section) from None
            meaning = _meaning(registry, instance.problem, keywords["options"])
            cases += [
                Case(instance, name, keywords | {"seed": seed}, memory_limit, meaning)
                for seed in dict.fromkeys(file.top.get("seeds", [0]))
            ]
    if not cases:
        raise UsageError("no setting applies to the chosen instances")
    top = file.top
    title, description = top.get("title", Path(path).stem), top.get("description", "").strip()
    return Suite(title, description, top.get("details", []), cases, warnings)


def _matches(instance: Instance, patterns: Iterable[str]) -> bool:
    names = (instance.name, instance.group)
    return any(p == name or fnmatch.fnmatchcase(name, p) for p in patterns for name in names)


def _require_unique(file: SuiteFile, what: str, named: list[tuple[str, Section]]) -> None:
    seen = set()
    for name, section in named:
        if name in seen:
            raise file.error(f"two {what} are called '{name}'; give each its own name", section)
        seen.add(name)


def _available(
    file: SuiteFile, instances: list[Instance], only: Sequence[str]
) -> tuple[list[Instance], list[str]]:
    """The chosen instances that can be had, and warnings about the others."""
    for pattern in only:
        if not any(_matches(instance, [pattern]) for instance in instances):
            hint = suggest(pattern, (instance.name for instance in instances))
            raise UsageError(f"no instance matches '{pattern}'. {hint}")
    chosen = [instance for instance in instances if _matches(instance, only or ["*"])]
    unset = [instance.unset for instance in chosen if instance.unset]
    if len(unset) == len(chosen):
        raise UsageError(f"set the environment variable {unset[0]} to the folder of the instances")
    chosen = [instance for instance in chosen if not instance.unset]
    for instance in chosen:
        if instance.path and not instance.path.is_file():
            raise file.error(f"there is no file {instance.path}", instance.section, "file")
    return chosen, [
        f"{name} is not set, so {unset.count(name)} of the suite's file entries are skipped"
        for name in dict.fromkeys(unset)
    ]


def _merge(levels: list[Section]) -> dict[str, Any]:
    """Later levels override earlier ones, option by option and component by component."""
    merged: dict[str, Any] = {"options": {}}
    switched_on: dict[str, bool] = {}
    for level in levels:
        for key in (
            "method",
            "format",
            "time_limit",
            "node_limit",
            "gap",
            "threads",
            "memory_limit",
        ):
            if key in level:
                merged[key] = level[key]
        merged["options"] |= flattened(level.get("set", {}))
        switched_on |= dict.fromkeys(level.get("with", ()), True)
        switched_on |= dict.fromkeys(level.get("without", ()), False)
    merged["enable"] = sorted(name for name, on in switched_on.items() if on)
    merged["disable"] = sorted(name for name, on in switched_on.items() if not on)
    return merged


def _validate(registry: Registry, problem: str, keywords: dict[str, Any]) -> None:
    request = Request(**keywords)
    prototype = registry.find(Problem, problem)
    method = registry.find_method(problem, request.method)
    request.settings.validate(registry, prototype, method, ScipBackend().validate_parameters)
    if request.format is not None:
        candidates(registry, prototype, request.format)


def _meaning(registry: Registry, problem: str, options: dict[str, Any]) -> str:
    prototype = registry.find(Problem, problem)
    owners = (prototype, InputOptions(), *readers_of(registry, prototype))
    return repr([options.get(key) for owner in owners for key in option_keys(owner)])
