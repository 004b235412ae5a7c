"""Checking a method against brute force."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable, Iterable
from typing import Any

from cutprice.calls.checking import verify
from cutprice.calls.result import Result
from cutprice.calls.solving import solve
from cutprice.discovery.loading import load_instance
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import InvalidSolution
from cutprice.model.problems import Problem


def check_method(
    problem: str,
    instances: Iterable[Any],
    brute_force: Callable[[Any], Iterable[Any] | float | None],
    **keywords: Any,
) -> list[Result]:
    """Check that a method proves the true optimum of each instance, and return the results.

    `brute_force` takes a loaded instance and returns all candidate solutions, of which the
    problem rejects the infeasible; or the optimum itself, with None for no solution. `keywords`
    go to `cutprice.solve`. A search of several nodes is also stopped after one and after two, to
    check the bounds on the way.
    """
    registry, settings = (
        Registry(keywords.get("plugins", ())),
        Settings(keywords.get("options", {})),
    )
    configured = settings.configured(registry.find(Problem, problem))
    results = []
    for number, given in enumerate(instances):
        instance, _ = load_instance(registry, settings, configured, given, keywords.get("format"))
        optimum = _optimum(configured, instance, brute_force(instance))
        result = solve(problem, given, **keywords)
        stopped = [
            solve(problem, given, **{**keywords, "node_limit": limit})
            for limit in (1, 2)
            if limit < result.nodes
        ]
        for outcome in (result, *stopped):
            fault = _fault(configured, instance, outcome, optimum, outcome is result)
            if fault:
                raise AssertionError(f"instance {number}: {fault}.\n{outcome!r}\n{instance!r}")
        results.append(result)
    if not results:
        raise AssertionError("there are no instances, so nothing was checked")
    return results


def _optimum(problem: Problem, instance: Any, answer: Any) -> float | None:
    if answer is None or isinstance(answer, numbers.Real):
        return None if answer is None else float(answer)
    values = []
    for solution in answer:
        with contextlib.suppress(InvalidSolution):
            values.append(float(problem.evaluate(instance, solution)))
    return (min if problem.sense_of(instance) == "min" else max)(values, default=None)


def _fault(
    problem: Problem, instance: Any, result: Result, optimum: float | None, complete: bool
) -> str | None:
    if optimum is None:
        return None if result.status == "infeasible" or not complete else "it is infeasible"
    if result.status == "infeasible":
        return f"it is feasible, with the optimum {optimum}"
    verify(problem, instance, result)
    sign, step = 1 if problem.sense_of(instance) == "min" else -1, problem.step(instance)
    slack = max(problem.tolerance(instance), 2e-9 * abs(optimum), 1e-15)
    slack = min(slack, step / 2) if step else slack
    if result.bound is not None and sign * (result.bound - optimum) > slack:
        return f"the bound is beyond the optimum {optimum}"
    if result.objective is not None and sign * (optimum - result.objective) > slack:
        return f"the solution beats the optimum {optimum}"
    if complete and result.status not in ("optimal", "gap_limit"):
        return f"the optimum {optimum} was not proved"
    return None
