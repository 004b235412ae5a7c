"""Which methods call which components, by what the methods declare; and which are the user's."""

from __future__ import annotations

from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.model import search_components as kinds
from cutprice.model.component import RunComponent, applies, overrides
from cutprice.model.problems import Method, Problem, Reduction
from cutprice.model.search_components import MasterHeuristic
from cutprice.model.spaces import Space


def calls(registry: Registry, problem: str, method: Method, component: RunComponent) -> bool:
    """Whether the method is known to call the component, once that is switched on."""
    if method.solves_as:
        other, name = method.solves_as
        targets = registry.components(Method, other)
        if any(
            calls(registry, other, target, component)
            for target in targets
            if target.name == name or (name == "auto" and target.searches)
        ):
            return True
    if not (applies(component.problem, problem) and applies(component.method, method.name)):
        return False
    if isinstance(component, method.uses):
        return True
    if isinstance(component, Reduction):
        return method.reduces
    if isinstance(component, kinds.Heuristic):
        if overrides(component, kinds.Heuristic, "construct") or not method.constructs:
            return method.constructs
        if isinstance(component, MasterHeuristic):
            pricers = registry.components(kinds.Pricer, problem)
            return any(calls(registry, problem, method, pricer) for pricer in pricers)
    spaces = (*(method.exposes or ()), *(method.separates if is_separating(component) else ()))
    return any(issubclass(space, getattr(component, "space", Space)) for space in spaces)


def callers(registry: Registry, problem: str, component: RunComponent) -> list[str]:
    """The methods of a problem that call it. An `auto` that only picks among them is left out."""
    return [
        method.name
        for method in registry.components(Method, problem)
        if (method.name != "auto" or method.separates or method.exposes)
        and calls(registry, problem, method, component)
    ]


def is_separating(component: RunComponent) -> bool:
    """Whether it takes part in the rounds of separation."""
    if isinstance(component, kinds.ConstraintHandler):
        return component.fractional
    return isinstance(component, kinds.Separator)


def added_components(registry: Registry, settings: Settings, problem: str) -> list[RunComponent]:
    """Those named in `--with`, and those on by default that neither cutprice nor `problem` has."""
    added = []
    for plugin, components in registry.plugins.items():
        is_outside = not (
            plugin in registry.built_in
            or any(isinstance(one, Problem) and one.name == problem for one in components)
        )
        if is_outside or settings.enable:
            added += [
                one
                for one in components
                if isinstance(one, RunComponent)
                and (one.name in settings.enable or (is_outside and (one.default or one.always_on)))
                and one.name not in settings.disable
            ]
    return added
