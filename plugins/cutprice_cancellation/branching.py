"""Branching on large terms, which move into an exact offset until floats can solve the rest."""

from __future__ import annotations

import functools
import math
import weakref
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import cutprice

Answer = TypeVar("Answer")

_ACCURACY = 1e-9  # what `optimal` promises without a step, relative to the objective
_ROUNDOFF = 1e-12


class Restriction(NamedTuple):
    """The solutions that agree with some decisions, as an instance of `problem`.

    None of them is better than `offset` + `unit` × the instance's optimum, and `bound` is a bound
    on that optimum. In the instance no large terms cancel. `split` takes its best solution and
    returns decisions, JSON values, one of which holds for each solution.
    """

    problem: str
    instance: Any
    offset: Fraction
    unit: Fraction
    bound: float
    lift: Callable[[Any], Any]
    split: Callable[[Any], Sequence[Any]]


def branch_on_large_terms(
    method: cutprice.Method, run: cutprice.Run, restrict: Callable[[list[Any]], Restriction | None]
) -> None:
    """Solve the run's instance, with `method` on its restrictions. None is an empty one."""
    sign = 1 if run.problem.sense_of(run.instance) == "min" else -1
    options = {name: getattr(method, name) for name in method.declared_options()}

    def bound_from(part: Restriction, value: float, error: float = 0.0) -> float:
        exact = part.offset + part.unit * Fraction(value) - sign * abs(part.unit) * Fraction(error)
        near = float(exact)
        return near if sign * near <= sign * exact else math.nextafter(near, -sign * math.inf)

    def expand(subproblem: cutprice.Subproblem) -> list[cutprice.Subproblem]:
        # A checkpoint of the method's own search names other subproblems. The root covers them.
        saved = subproblem.decisions
        taken = saved.get("large", []) if isinstance(saved, dict) else []
        run.count_nodes(1)
        part = restrict(taken)
        if part is None or sign * bound_from(part, part.bound) >= sign * run.cutoff:
            return []
        budget = run.nodes_left
        solved = run.subsolve(
            part.problem, part.instance, method=method.name, options=options, node_limit=budget
        )
        run.submit(part.lift(solved.incumbent))
        run.count_nodes(budget - solved.nodes_left)

        error = max(_ACCURACY * abs(solved.bound), solved.problem.tolerance(part.instance))
        if solved.problem.step(part.instance):
            error = 2 * math.ulp(solved.bound) if solved.bound % 1 else 0.0
        size = abs(run.objective)
        shortfall = sign * (run.objective - bound_from(part, solved.bound))
        if shortfall <= _ROUNDOFF * size and abs(part.unit) * error <= 1.001 * _ACCURACY * size:
            return []
        bound = bound_from(part, solved.bound, 2 * error)
        decisions = part.split(solved.incumbent)
        return [cutprice.Subproblem({"large": [*taken, one]}, bound) for one in decisions]

    run.note("Large terms cancel, so the search branches on them in exact arithmetic.")
    run.construct()
    run.explore(expand)


def once_per_instance(function: Callable[[Any], Answer]) -> Callable[[Any], Answer]:
    """Remember an answer for as long as its instance lives."""
    answers: weakref.WeakKeyDictionary[Any, Answer] = weakref.WeakKeyDictionary()

    @functools.wraps(function)
    def remembering(instance: Any) -> Answer:
        if instance not in answers:
            answers[instance] = function(instance)
        return answers[instance]

    return remembering
