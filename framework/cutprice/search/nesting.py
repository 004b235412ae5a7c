"""Running a method, and the ways in which one run starts another."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import UsageError
from cutprice.model.component import blamed
from cutprice.model.problems import Method, Problem
from cutprice.search import parts
from cutprice.search.context import Context

if TYPE_CHECKING:
    from cutprice.search.effort import Effort


def find_method(registry: Registry, problem: str, name: str) -> Method:
    """`auto` also stands for the only method of a problem."""
    methods = registry.components(Method, problem)
    if name == "auto" and all(method.name != name for method in methods):
        if len(methods) == 1:
            return methods[0]
        names = ", ".join(method.name for method in methods) or "none"
        raise UsageError(f"{problem} has no default method. Its methods: {names}")
    return registry.find(Method, name, problem)


def work_on(effort: Effort) -> None:
    """Reduce the instance, and run the method on what is left."""
    if not (effort.method.reduces and parts.solve_in_parts(effort, run_method)):
        run_method(effort)


def run_method(effort: Effort) -> None:
    # `auto` runs even with nothing left to prove, so that the result names what it picks.
    if effort.method.searches and effort.standing.closed and effort.method.name != "auto":
        return
    with blamed(effort.method):
        effort.method.solve(effort.instance, effort.run)


def delegate(effort: Effort, name: str, options: Mapping[str, object] | None) -> None:
    caller = (effort.method, effort.settings, effort.searches_begun)
    effort.settings = effort.settings.over(options, (), ())
    prototype = effort.context.registry.find(Method, name, effort.problem.name)
    effort.method, effort.searches_begun = effort.settings.configured(prototype), 0
    if caller[0].name == "auto":
        effort.reported_method = name
    try:
        run_method(effort)
    finally:
        effort.method, effort.settings, effort.searches_begun = caller


def solve_as(
    effort: Effort,
    problem: str,
    instance: Any,
    lift: Callable[[Any], Any],
    offset: float,
    scale: float,
    method: str,
) -> None:
    other = _other(effort, effort.context, effort.settings, problem, instance, method)
    factor, shift = effort.sign * scale * other.sign, effort.sign * offset
    if not factor > 0:
        raise ValueError(f"scale {scale} does not turn {problem}'s sense into ours")
    other.epsilon = effort.epsilon / factor
    other.standing.shift = (effort.standing.shift + shift) / factor
    lifted = math.inf

    def carry_over() -> None:
        nonlocal lifted
        if other.standing.best < lifted:
            lifted = other.standing.best
            parts.submit_lifted(effort, lift(other.standing.incumbent), shift + factor * lifted)
        closed = other.standing.closed and other.method.searches
        effort.prove(math.inf if closed else shift + factor * other.standing.bound)

    other.on_change = carry_over
    other.begin()
    other.standing.limit = (
        effort.standing.inherited_limit(shift + factor * lifted) - shift
    ) / factor
    work_on(other)
    carry_over()
    if effort.method.name == "auto":
        effort.reported_method = other.reported_method


def subsolve(
    effort: Effort,
    problem: str,
    instance: Any,
    method: str,
    options: Mapping[str, object] | None,
    start: Any,
    cutoff: float | None,
    node_limit: int | None,
) -> Effort:
    outer = effort.context
    context = Context(outer.registry, outer.limits, outer.seed, outer.threads)
    context.node_limit = math.inf if node_limit is None else node_limit
    other = _other(effort, context, Settings(options or {}), problem, instance, method)
    if options:
        other.settings.validate(outer.registry, other.problem, other.method)
    if cutoff is not None:
        other.standing.limit = other.sign * cutoff
    with outer.timing("subsolve", problem) as tally:
        other.begin()
        if start is not None:
            other.submit(start)
        work_on(other)
        tally.found += other.standing.best < other.standing.limit
    return other


def _other(
    effort: Effort, context: Context, settings: Settings, name: str, data: Any, method: str
) -> Effort:
    problem = settings.configured(context.registry.find(Problem, name))
    configured = settings.configured(find_method(context.registry, name, method))
    rng = effort.rng.spawn(1)[0]
    return type(effort)(context, settings, problem, problem.load(data), rng, configured)
