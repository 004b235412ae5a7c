"""Checking a method against brute force."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from cutprice.calls.checking import verify
from cutprice.calls.result import Result
from cutprice.calls.solving import solve
from cutprice.discovery.loading import load_instance
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import InvalidSolution
from cutprice.model.problems import Problem
from cutprice.model.search_components import Heuristic


def check_method(
    problem: str,
    instances: Iterable[Any],
    brute_force: Callable[[Any], Iterable[Any] | float | None],
    *,
    unaided: bool = False,
    **keywords: Any,
) -> list[Result]:
    """Check that a method proves the true optimum of each instance, and return the results.

    `brute_force` takes a loaded instance and returns all candidate solutions, of which the
    problem rejects the infeasible; or the optimum itself, with None for no solution. `keywords`
    go to `cutprice.solve`. A search of several nodes is also stopped after one and after two, to
    check the bounds on the way.

    A heuristic that finds the optimum hides a bound that would have cut it off. With `unaided`,
    each instance is solved twice more with all heuristics off: from nothing, and from the best
    solution that is not optimal. That is the best of the candidates, which may be just the best
    few, or of the solutions that the earlier solves returned.
    """
    registry, settings = (
        Registry(keywords.get("plugins", ())),
        Settings(keywords.get("options", {})),
    )
    configured = settings.configured(registry.find(Problem, problem))
    results = []
    for number, given in enumerate(instances):
        instance, _ = load_instance(registry, settings, configured, given, keywords.get("format"))
        answer = brute_force(instance)
        sign = 1 if configured.sense_of(instance) == "min" else -1
        if answer is None or isinstance(answer, float | numbers.Real):
            optimum, candidates = None if answer is None else float(answer), []
        else:
            candidates = list(_feasible(configured, instance, answer))
            optimum = min((value for value, _ in candidates), key=lambda v: sign * v, default=None)
        check = _Check(configured, given, instance, optimum, f"instance {number}")
        results.append(check.solves(keywords, ""))
        if unaided:
            bare = _without_heuristics(registry, keywords)
            check.solves(bare, " without heuristics")
            if (start := check.runner_up(candidates)) is not None:
                check.solves({**bare, "start": start}, f" without heuristics, from {start}")
    if not results:
        raise AssertionError("there are no instances, so nothing was checked")
    return results


@dataclass
class _Check:
    """The solves of one instance."""

    problem: Problem
    given: Any
    instance: Any
    optimum: float | None
    title: str
    outcomes: list[Result] = field(default_factory=list)

    def solves(self, keywords: dict[str, Any], how: str) -> Result:
        result = solve(self.problem.name, self.given, **keywords)
        stopped = [
            solve(self.problem.name, self.given, **{**keywords, "node_limit": limit})
            for limit in (1, 2)
            if limit < result.nodes
        ]
        for outcome in (result, *stopped):
            fault = _fault(self.problem, self.instance, outcome, self.optimum, outcome is result)
            if fault:
                raise AssertionError(f"{self.title}{how}: {fault}.\n{outcome!r}\n{self.instance!r}")
            self.outcomes.append(outcome)
        return result

    def runner_up(self, candidates: list[tuple[float, Any]]) -> Mapping[str, Any] | None:
        """The best known solution that may not be called optimal, in the result's form."""
        if (optimum := self.optimum) is None:
            return None
        slack = _slack(self.problem, self.instance, optimum)
        known = candidates + [
            (outcome.objective, self.problem.decode(self.instance, outcome.solution))
            for outcome in self.outcomes
            if outcome.objective is not None and outcome.solution is not None
        ]
        worse = [pair for pair in known if abs(pair[0] - optimum) > slack]
        if not worse:
            return None
        _, solution = min(worse, key=lambda pair: abs(pair[0] - optimum))
        return self.problem.encode(self.instance, solution)


def _feasible(problem: Problem, instance: Any, found: Iterable[Any]) -> Iterator[tuple[float, Any]]:
    for solution in found:
        with contextlib.suppress(InvalidSolution):
            yield float(problem.evaluate(instance, solution)), solution


def _without_heuristics(registry: Registry, keywords: dict[str, Any]) -> dict[str, Any]:
    """Those of other problems go too, as a method may solve its instance as one of theirs."""
    names = {heuristic.name for heuristic in registry.components(Heuristic)}
    enable = [name for name in keywords.get("enable", ()) if name not in names]
    return {**keywords, "enable": enable, "disable": [*keywords.get("disable", ()), *sorted(names)]}


def _slack(problem: Problem, instance: Any, optimum: float) -> float:
    slack = max(problem.tolerance(instance), 2e-9 * abs(optimum), 1e-15)
    step = problem.step(instance)
    return min(slack, step / 2) if step else slack


def _fault(
    problem: Problem, instance: Any, result: Result, optimum: float | None, complete: bool
) -> str | None:
    if optimum is None:
        return None if result.status == "infeasible" or not complete else "it is infeasible"
    if result.status == "infeasible":
        return f"it is feasible, with the optimum {optimum}"
    verify(problem, instance, result)
    sign = 1 if problem.sense_of(instance) == "min" else -1
    slack = _slack(problem, instance, optimum)
    if result.bound is not None and sign * (result.bound - optimum) > slack:
        return f"the bound is beyond the optimum {optimum}"
    if result.objective is not None and sign * (optimum - result.objective) > slack:
        return f"the solution beats the optimum {optimum}"
    if complete and result.status not in ("optimal", "gap_limit"):
        return f"the optimum {optimum} was not proved"
    return None
