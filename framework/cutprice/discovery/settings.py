"""The user's options and choice of components: checked once, then applied to copies."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cutprice.discovery.general_options import PREFIXED_OPTIONS, AccuracyOptions
from cutprice.discovery.registry import Registry
from cutprice.ground.errors import UsageError, suggest
from cutprice.ground.options import Configurable, Option
from cutprice.io import InputOptions
from cutprice.model.component import Component, RunComponent
from cutprice.model.problems import Generator, Method, Problem, Reader
from cutprice.model.search_components import ConstraintHandler

AnyConfigurable = TypeVar("AnyConfigurable", bound=Configurable)

SCIP_PREFIX = "scip."
_UNPREFIXED = (Problem, Method, Generator, AccuracyOptions)


def option_keys(owner: Configurable) -> dict[str, Option[Any]]:
    """The options of `owner` under the keys that `--set` takes."""
    prefix = "" if isinstance(owner, _UNPREFIXED) else f"{owner.name}."
    return {prefix + name: option for name, option in owner.declared_options().items()}


@dataclass(frozen=True)
class Settings:
    """`used` collects the keys and names that have had an effect."""

    options: Mapping[str, object] = field(default_factory=dict)
    enable: tuple[str, ...] = ()
    disable: tuple[str, ...] = ()
    used: set[str] = field(default_factory=set)

    def over(
        self, options: Mapping[str, object] | None, enable: Iterable[str], disable: Iterable[str]
    ) -> Settings:
        """These settings laid over a plugin's defaults."""
        return Settings(
            {**(options or {}), **self.options},
            (*self.enable, *(name for name in enable if name not in self.disable)),
            (*self.disable, *(name for name in disable if name not in self.enable)),
            self.used,
        )

    def configured(self, prototype: AnyConfigurable) -> AnyConfigurable:
        """A copy with its options set."""
        owner = copy.deepcopy(prototype)
        for key, option in option_keys(owner).items() if self.options else ():
            if key in self.options:
                setattr(owner, option.name, option.parse(self.options[key], key))
                self.used.add(key)
        return owner

    def selects(self, component: RunComponent) -> bool:
        if component.always_on:
            return True
        self.used.add(component.name)
        return component.name not in self.disable and (
            component.default or component.name in self.enable
        )

    def scip_parameters(self) -> dict[str, object]:
        keys = [key for key in self.options if key.startswith(SCIP_PREFIX)]
        return {key.removeprefix(SCIP_PREFIX): self.options[key] for key in keys}

    def unused(self) -> list[str]:
        return [name for name in (*self.options, *self.enable) if name not in self.used]

    def validate(
        self,
        registry: Registry,
        problem: Problem,
        method: Method | None,
        validate_scip: Callable[[Mapping[str, object]], None],
    ) -> None:
        """Raise UsageError for any name or value that cannot be meant."""
        self._validate_names(registry)
        keys = [key for key in self.options if not key.startswith(SCIP_PREFIX)]
        if keys:
            known = known_options(registry, problem, method)
            for key in keys:
                if key not in known:
                    raise UsageError(_unknown_option(key, known, registry, problem))
                known[key].parse(self.options[key], key)
        if len(keys) < len(self.options):
            validate_scip(Settings(self.options).scip_parameters())

    def _validate_names(self, registry: Registry) -> None:
        components = registry.components(RunComponent)
        names = {component.name for component in components}
        optional = {one.name for one in components if not isinstance(one, ConstraintHandler)}
        for name in (*self.enable, *self.disable):
            if name not in names:
                raise UsageError(f"there is no component '{name}'. {suggest(name, names)}")
            if name in self.disable and name not in optional:
                raise UsageError(f"'{name}' is a constraint handler: without it, answers are wrong")
            if name in self.enable and name in self.disable:
                raise UsageError(f"'{name}' is switched both on and off")


def known_options(
    registry: Registry, problem: Problem, method: Method | None
) -> dict[str, Option[Any]]:
    """Every key that a solve of `problem` takes. Later owners win where keys are shared."""
    methods = registry.components(Method, problem.name)
    owners: list[Configurable] = [
        # A problem may be solved as another one, whose components then take options too.
        *registry.components(RunComponent),
        *registry.components(RunComponent, problem.name),
        *registry.components(Reader, problem.name),
        InputOptions(),
        AccuracyOptions(),
        *(kind() for kind in PREFIXED_OPTIONS),
        *(methods if method is None or method.name == "auto" else [method]),
        problem,
    ]
    return {key: option for owner in owners for key, option in option_keys(owner).items()}


def _unknown_option(key: str, known: Iterable[str], registry: Registry, problem: Component) -> str:
    for method in registry.components(Method, problem.name):
        if key in option_keys(method):
            return f"the option '{key}' belongs to the method '{method.name}'"
    endings = [full for full in known if full.endswith(f".{key}")]
    hint = f"Did you mean '{endings[-1]}'?" if endings else suggest(key, known)
    return f"there is no option '{key}'. {hint}"
