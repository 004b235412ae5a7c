"""Checking that a branching rule loses no solution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cutprice.algorithms.columns import canonical, keys_of
from cutprice.model.columns import Column
from cutprice.model.inequalities import Inequalities, Inequality
from cutprice.model.nodes import Decision, Filter
from cutprice.model.search_components import BranchingRule
from cutprice.model.spaces import Floats, Space
from cutprice.testing.nodes import TOLERANCE, StaticNode, at_work, image_of

Weighted = Sequence[tuple[Column, float]]


def check_branching_rule(
    rule: BranchingRule,
    space: Space,
    feasible: Iterable[ArrayLike | Sequence[Column]],
    *,
    points: Iterable[ArrayLike] | None = None,
    instance: Any = None,
    trials: int = 60,
    seed: int = 0,
) -> int:
    """Check that each feasible solution is in some child, and return how often the rule branched.

    A solution is a point of the space or, in a priced space, a list of columns. The rule is called
    on `points`, or on `trials` mixtures of solutions, and each child must cut that point off.
    `instance` becomes `rule.run.instance`.
    """
    copied, rng = at_work(rule, instance, seed), np.random.default_rng(seed)
    solutions = [_solution(given, space) for given in feasible]
    images = np.array([point for point, _ in solutions])
    bounds = {"lower": images.min(axis=0), "upper": images.max(axis=0)}
    queries: list[tuple[Floats, Weighted]]
    if points is None:
        queries = [_mixture(solutions, rng) for _ in range(trials)]
    else:
        queries = [(np.array(point, dtype=np.float64), ()) for point in points]
    branched = 0
    for point, columns in queries:
        found = copied.branch(space, StaticNode(space, point, columns=columns, **bounds)) or ()
        children = [[c] if isinstance(c, Inequality | Filter) else list(c) for c in found]
        branched += bool(children)
        for child in children:
            if _holds(copied, space, child, point, columns):
                raise AssertionError(f"{rule.name}'s child {child} keeps {point.tolist()}")
        for image, own in solutions if children else ():
            if not any(_holds(copied, space, child, image, own) for child in children):
                lost = [column for column, _ in own] or image.tolist()
                raise AssertionError(f"{rule.name} loses the solution {lost} in {children}")
    if not branched:
        raise AssertionError(f"{rule.name} never branched, so nothing was checked")
    return branched


def _solution(given: Any, space: Space) -> tuple[Floats, Weighted]:
    if len(given) and not isinstance(given[0], Column):
        return np.array(given, dtype=np.float64), ()
    columns = [(column, 1.0) for column in given]
    return image_of(columns, space.size), columns


def _mixture(
    solutions: Sequence[tuple[Floats, Weighted]], rng: np.random.Generator
) -> tuple[Floats, Weighted]:
    count = int(rng.integers(2, 5))
    shares = np.full(count, 1 / count) if rng.random() < 0.5 else rng.dirichlet(np.ones(count))
    point = np.zeros(len(solutions[0][0]))
    columns: dict[object, tuple[Column, float]] = {}
    for share, number in zip(shares, rng.integers(len(solutions), size=count), strict=True):
        point += share * solutions[number][0]
        for column, value in solutions[number][1]:
            key = keys_of(canonical([column]))[0]
            columns[key] = (column, columns.get(key, (column, 0.0))[1] + share * value)
    return point, list(columns.values())


def _holds(
    rule: BranchingRule, space: Space, child: Sequence[Decision], point: Floats, columns: Weighted
) -> bool:
    for decision in child:
        if isinstance(decision, Filter):
            if not all(rule.allows(space, decision.data, column) for column, _ in columns):
                return False
        elif decision.space not in (None, space):
            raise ValueError("only decisions in the rule's own space can be checked")
        elif Inequalities.of(decision).violations(point)[0] > TOLERANCE:
            return False
    return True
