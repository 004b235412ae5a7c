"""Checking cuts on all feasible points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cutprice.model.formulation import Structure
from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.model.search_components import ConstraintHandler, Separator
from cutprice.model.spaces import Floats, Space
from cutprice.testing.nodes import TOLERANCE, at_work


def check_separator(
    separator: Separator | ConstraintHandler,
    space: Space,
    feasible: Iterable[ArrayLike],
    *,
    points: Iterable[ArrayLike] | None = None,
    infeasible: Iterable[ArrayLike] = (),
    instance: Any = None,
    trials: int = 60,
    seed: int = 0,
) -> int:
    """Check that no cut removes one of the `feasible` points, and return how many were violated.

    The separator is called on `points`, or on `trials` random points around the feasible ones.
    Each of the `infeasible` points must be cut off: give a constraint handler all that it has to
    reject. `instance` becomes `separator.run.instance`.
    """
    copied = at_work(separator, instance, seed)
    solutions = np.array(list(feasible), dtype=np.float64).reshape(-1, space.size)
    if points is None:
        points = _points_around(solutions, trials, np.random.default_rng(seed))
    queries = [(point, False) for point in points] + [(point, True) for point in infeasible]
    violated = 0
    for given, must_cut in queries:
        point = np.array(given, dtype=np.float64)
        cuts = Inequalities.of(copied.separate(space, point.copy()))
        Structure.require_inside(space, cuts)
        found = int((cuts.violations(point) > TOLERANCE).sum())
        if must_cut and not found:
            raise AssertionError(f"{copied.name} accepts the infeasible point {point.tolist()}")
        violated += found
        activity = solutions @ as_matrix(cuts, space.size).T
        excess = np.maximum(cuts.lower - activity, activity - cuts.upper)
        for solution, row in np.argwhere(excess > TOLERANCE)[:1]:
            raise AssertionError(
                f"{copied.name}'s cut {next(iter(cuts.take([row])))} removes the feasible point"
                f" {solutions[solution].tolist()}"
            )
    if not violated:
        raise AssertionError(f"{copied.name} found no violated cut, so nothing was checked")
    return violated


def _points_around(solutions: Floats, count: int, rng: np.random.Generator) -> Iterator[Floats]:
    """In turn: uniform in the box, a shaken mix of solutions, a splice of two, a shrunken mix."""
    lowest, highest = solutions.min(axis=0), solutions.max(axis=0)
    for trial in range(count):
        some = solutions[rng.integers(len(solutions), size=3)]
        mix = rng.dirichlet(np.ones(3)) @ some
        noise = rng.normal(0, 0.25, len(mix)) * (highest - lowest)
        spliced = np.where(rng.random(len(mix)) < 0.5, some[0], some[1])
        shrunken = lowest + rng.uniform(0.2, 1) * (mix - lowest)
        kinds = (rng.uniform(lowest, highest), mix + noise, spliced, shrunken)
        yield np.clip(kinds[trial % len(kinds)], lowest, highest)
