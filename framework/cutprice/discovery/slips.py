"""Components that can never do anything, most likely through a mistyped name."""

from __future__ import annotations

import difflib
from collections.abc import Iterator

from cutprice.discovery.registry import Registry
from cutprice.ground.errors import suggest
from cutprice.model import search_components as kinds
from cutprice.model.component import Component, applies
from cutprice.model.problems import Method, Problem

# A component of each kind needs one of these methods.
_DUTIES: dict[type[Component], tuple[str, ...]] = {
    kinds.Separator: ("separate", "separate_columns"),
    kinds.ConstraintHandler: ("separate",),
    kinds.Pricer: ("price",),
    kinds.BranchingRule: ("branch",),
    kinds.Heuristic: ("construct", "find"),
    kinds.Propagator: ("propagate",),
    kinds.Relaxation: ("relax",),
}


def idle_components(registry: Registry, problem: str) -> Iterator[str]:
    """A sentence on each that seems meant for this problem."""
    problems = [one.name for one in registry.components(Problem)]
    methods = [one.name for one in registry.components(Method)]
    for plugin, components in registry.plugins.items():
        for one in components:
            who = f"The {one.kind} '{one.name}'"
            if unknown := _unknown(one.problem, problems):
                # An installed plugin may well serve a problem that is not installed.
                is_near = difflib.get_close_matches(problem, [name.lower() for name in unknown])
                if not applies(one.problem, problem) and (
                    is_near or plugin not in registry.installed
                ):
                    yield f"{who} is left out: {_no_such('problem', unknown[0], problems)}"
            elif not applies(one.problem, problem):
                continue
            elif (unknown := _unknown(one.method, methods)) and one.problem is not None:
                yield f"{who} names a missing method: {_no_such('method', unknown[0], methods)}"
            elif lack := _missing_duty(one):
                yield f"{who} does nothing: {lack}"


def _unknown(names: str | tuple[str, ...] | None, known: list[str]) -> list[str]:
    listed = (names,) if isinstance(names, str) else names or ()
    return [name for name in listed if isinstance(name, str) and name not in known]


def _no_such(attribute: str, name: str, known: list[str]) -> str:
    return (
        f"it has {attribute} = '{name}', and there is no such {attribute}. {suggest(name, known)}"
    )


def _missing_duty(component: Component) -> str | None:
    if isinstance(component, kinds.Relaxation) and component.is_master:
        return None
    for kind, duties in _DUTIES.items():
        if isinstance(component, kind) and all(
            getattr(type(component), duty) is getattr(kind, duty) and duty not in vars(component)
            for duty in duties
        ):
            own = [name for name in dir(component) if not hasattr(kind, name)]
            for duty in duties:
                for near in difflib.get_close_matches(duty, own, n=1, cutoff=0.7):
                    return f"rename its `{near}` to `{duty}`."
            return f"it must define `{'` or `'.join(duties)}`."
    return None
