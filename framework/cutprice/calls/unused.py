"""Notes on the options and components of the user's that had no effect."""

from __future__ import annotations

from collections.abc import Iterator

from cutprice.discovery.callers import added_components, callers, calls
from cutprice.model.component import RunComponent, applies
from cutprice.model.problems import Method
from cutprice.model.spaces import Space
from cutprice.search.state import RunState


def unused_notes(run: RunState) -> Iterator[str]:
    registry, settings, problem = run.env.registry, run.settings, run.problem.name
    ran = {name for (_, name), tally in run.env.statistics.tallies.items() if tally.calls}
    ran |= run.env.statistics.handed_out  # a method need not tally what it calls itself
    installed = {id(one) for plugin in registry.installed for one in registry.plugins[plugin]}
    reasons = dict.fromkeys(
        (name for name in settings.unused() if name not in ran), "nothing that ran here uses it."
    )
    for component in added_components(registry, settings, problem):
        if component.name in ran:
            continue
        # What is installed for other problems is no concern of this solve.
        is_asked_for = component.name in settings.enable or id(component) not in installed
        others = callers(registry, problem, component)
        is_meant = others or (is_asked_for and applies(component.problem, problem))
        if is_meant:
            reason = _reason(run, component, others)
            reasons[component.name] = f"this {component.kind} never ran, {reason}"
    for name, reason in reasons.items():
        yield f"'{name}' had no effect: {reason}"


def _reason(run: RunState, component: RunComponent, others: list[str]) -> str:
    registry, problem, name = run.env.registry, run.problem.name, run.reported_method
    methods = {method.name: method for method in registry.components(Method, problem)}
    if name not in methods:
        return "because the reductions solved the instance."
    if calls(registry, problem, methods[name], component):
        return f"because {name} ended before it was needed."
    if others:
        which = f"The method {' or '.join(others)} would."
        return f"because {name} does not call it. {which}"
    if not all(one.exposes is not None for one in methods.values() if one.name != "auto"):
        return f"because {name} did not call it."
    space = getattr(component, "space", Space)
    needs = f" It needs the space {space.__name__}." if space is not Space else ""
    return f"because no method of {problem} calls it.{needs}"
