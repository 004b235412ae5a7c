"""Discovery of plugins through the entry-point group "cutprice"."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from importlib import metadata
from typing import Any, TypeVar, cast

import pluggy

from cutprice.discovery import hookspecs
from cutprice.ground.errors import PluginError, UsageError, suggest
from cutprice.model import problems, search_components
from cutprice.model.component import Component, applies

AnyComponent = TypeVar("AnyComponent", bound=Component)

HOOKS: dict[type[Component], str] = {
    problems.Problem: "cutprice_problems",
    problems.Method: "cutprice_methods",
    problems.Reader: "cutprice_readers",
    problems.Generator: "cutprice_generators",
    problems.Plot: "cutprice_plots",
    problems.Reduction: "cutprice_reductions",
    search_components.Pricer: "cutprice_pricers",
    search_components.ConstraintHandler: "cutprice_constraint_handlers",
    search_components.Separator: "cutprice_separators",
    search_components.BranchingRule: "cutprice_branching_rules",
    search_components.Heuristic: "cutprice_heuristics",
    search_components.Propagator: "cutprice_propagators",
    search_components.Relaxation: "cutprice_relaxations",
}


@functools.cache
def _entry_points() -> tuple[metadata.EntryPoint, ...]:
    found = {(entry.name, entry.value): entry for entry in metadata.entry_points(group="cutprice")}
    return tuple(found[key] for key in sorted(found))


@functools.cache
def _built_in() -> frozenset[str]:
    """The plugins that come with cutprice."""
    own = (one for one in _entry_points() if one.dist and one.dist.name == "cutprice")
    return frozenset(entry.name for entry in own)


class Registry:
    """The components of all installed plugins and of `extra`, collected once.

    `extra` holds plugin modules, or components themselves. `plugins` maps each plugin's name to
    its components, and `failures` maps each installed plugin that did not load to the reason.
    """

    def __init__(self, extra: Iterable[object] = ()) -> None:
        self.extra = tuple(extra)
        self.plugins: dict[str, list[Component]] = {}
        self.failures: dict[str, str] = {}
        self._manager = pluggy.PluginManager("cutprice")
        self._manager.add_hookspecs(hookspecs)
        for entry in _entry_points():
            try:
                self._register(entry.load(), entry.name)
            except (Exception, SystemExit) as error:
                self.failures[entry.name] = f"{type(error).__name__}: {error}"
        self.installed = tuple(self.plugins)
        self.built_in = _built_in()
        for plugin in self.extra:
            self._register_extra(plugin)
        found = [component for components in self.plugins.values() for component in components]
        self._ordered = sorted(found, key=lambda one: (-getattr(one, "priority", 0), one.name))

    def components(
        self, kind: type[AnyComponent], problem: str | None = None
    ) -> list[AnyComponent]:
        """The components of a kind, by priority and name; with `problem`, those that serve it."""
        return [
            component
            for component in self._ordered
            if isinstance(component, kind)
            and (problem is None or applies(component.problem, problem))
        ]

    def find(self, kind: type[AnyComponent], name: str, problem: str | None = None) -> AnyComponent:
        """One component by name. Raises UsageError with the nearest name."""
        candidates = self.components(kind, problem)
        matches = [component for component in candidates if component.name == name]
        if len(matches) > 1:
            owners = [plugin for plugin, own in self.plugins.items() if set(own) & set(matches)]
            raise PluginError(f"{kind.kind} '{name}' is defined twice, by: {', '.join(owners)}")
        if matches:
            return matches[0]
        where = f" for {problem}" if problem else ""
        hint = suggest(name, (component.name for component in candidates))
        failed = "".join(
            f" Plugin '{plugin}' failed to load: {why}" for plugin, why in self.failures.items()
        )
        raise UsageError(f"there is no {kind.kind} '{name}'{where}. {hint}{failed}")

    def find_method(self, problem: str, name: str) -> problems.Method:
        """`auto` also stands for the only method of a problem."""
        methods = self.components(problems.Method, problem)
        if name == "auto" and all(method.name != name for method in methods):
            if len(methods) == 1:
                return methods[0]
            names = ", ".join(method.name for method in methods) or "none"
            raise UsageError(f"{problem} has no default method. Its methods: {names}")
        return self.find(problems.Method, name, problem)

    def _register_extra(self, plugin: object) -> None:
        if isinstance(plugin, type) and issubclass(plugin, Component):
            plugin = plugin()
        if isinstance(plugin, Component):
            self.plugins.setdefault("(given)", []).append(_named(plugin, Component))
        elif not self._manager.is_registered(plugin):
            name = getattr(plugin, "__name__", type(plugin).__name__)
            try:
                self._register(plugin, name)
            except Exception as error:
                raise PluginError(f"plugin '{name}' failed to load: {error}") from error

    def _register(self, plugin: object, name: str) -> None:
        if name in self.plugins:
            raise PluginError("another plugin has this name")
        try:
            self._manager.register(plugin, name)
            hooks = {caller.name: caller for caller in self._manager.get_hookcallers(plugin) or ()}
            if unknown := min(set(hooks) - set(HOOKS.values()), default=None):
                raise PluginError(f"unknown hook {unknown}. {suggest(unknown, HOOKS.values())}")
            self.plugins[name] = [
                _named(component, kind)
                for kind, hook in HOOKS.items()
                if hook in hooks
                for implementation in hooks[hook].get_hookimpls()
                if implementation.plugin is plugin
                for component in cast(Any, implementation.function()) or ()
            ]
        except BaseException:
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            raise


def _named(component: object, kind: type[Component]) -> Component:
    if not isinstance(component, kind):
        raise PluginError(f"{component!r} is not an instance of cutprice.{kind.__name__}")
    if not component.name:
        raise PluginError(f"{type(component).__name__} has no name")
    return component
