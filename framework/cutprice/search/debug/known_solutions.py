"""Solutions of the instance as points of a formulation, which no component may remove."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from cutprice.ground.json_values import plain
from cutprice.model.columns import Column, Point
from cutprice.model.formulation import Formulation, Structure
from cutprice.model.inequalities import Inequalities, filled, row_sums
from cutprice.model.run import Run
from cutprice.model.spaces import Floats, Space
from cutprice.search.state import RunState

_PLAIN_NODES = 200


@dataclass(eq=False)
class KnownSolution:
    """`coordinates` are those of the blocks, with NaN for the unknown. `value` is minimised."""

    title: str
    value: float
    structure: Structure
    coordinates: Floats
    columns: Mapping[Space, Sequence[tuple[Column, float]]]

    def point(self, space: Space) -> Floats:
        if space not in self.structure.spaces:
            return np.full(space.size, np.nan)
        return self.structure.project(space, self.coordinates)


def excesses(rows: Inequalities, point: Floats) -> Floats:
    """By how much a point breaks each row beyond round-off; NaN where that is not known."""
    sizes = row_sums(rows, np.abs(rows.values * point[rows.indices]))
    return rows.violations(point) - 1e-6 * np.maximum(sizes, 1.0)


def placed(
    run: RunState, formulation: Formulation, solution: Any, title: str
) -> KnownSolution | None:
    """The solution's point, by `encode` or where the solution spells out the variables."""
    structure = formulation.structure
    for points in [formulation.encode(solution)] if formulation.encode else ():
        return _within_rows(run, structure, points, solution, title)
    for points in _guesses(structure, solution):
        with contextlib.suppress(Exception):  # `decode` is promised only feasible points
            known = _within_rows(run, structure, points, solution, title)
            if known and _same(run, formulation.decode(Point(known.point, {})), solution):
                return known
    return None


def plain_copy(formulation: Formulation) -> Formulation:
    """The same formulation, whose solutions are pairs of a point and its solution."""

    def decode(point: Point) -> tuple[Point, Any] | None:
        solution = formulation.decode(point)
        return None if solution is None else (point, solution)

    copied = copy.copy(formulation)
    copied.decode, copied.encode = decode, None
    return copied


def searched(run: RunState, copied: Formulation) -> KnownSolution | None:
    """The best solution from a short search of a `plain_copy`."""
    found = cast(Run, run).subsearch(copied, node_limit=_PLAIN_NODES).incumbent
    return None if found is None else at_point(run, copied.structure, *found)


def at_point(run: RunState, structure: Structure, point: Point, solution: Any) -> KnownSolution:
    """Raises InvalidSolution."""
    coordinates = _coordinates(structure, {space: point[space] for space in structure.blocks})
    columns = {b.space: point.columns(b.space) for b in structure.blocks.values() if b.priced}
    value = run.evaluate(solution)
    title = f"a solution of value {run.sign * value:.10g}"
    return KnownSolution(title, value, structure, coordinates, columns)


def _within_rows(
    run: RunState, structure: Structure, points: Mapping[Space, Any], solution: Any, title: str
) -> KnownSolution | None:
    coordinates = _coordinates(structure, points)
    for block in structure.blocks.values():
        own = coordinates[block.span]
        if ((own < block.lower - 1e-6) | (own > block.upper + 1e-6)).any():
            return None
    if (excesses(Inequalities.of(structure.rows), coordinates) > 0).any():
        return None
    return KnownSolution(title, run.evaluate(solution), structure, coordinates, {})


def _coordinates(structure: Structure, points: Mapping[Space, Any]) -> Floats:
    coordinates = np.full(structure.size, np.nan)
    for space, block in structure.blocks.items():
        if (point := points.get(space)) is not None:
            coordinates[block.span] = filled(point, space.size)
    return coordinates


def _guesses(structure: Structure, solution: Any) -> Iterator[dict[Space, Floats]]:
    """The solution read as the values of all variables, and as the indices of those at 1."""
    if any(block.priced for block in structure.blocks.values()):
        return
    try:
        numbers = np.array(list(solution), np.float64).ravel()
    except (TypeError, ValueError):
        return
    for point in (numbers, np.isin(np.arange(structure.size), numbers).astype(np.float64)):
        if len(point) == structure.size:
            yield {space: point[block.span] for space, block in structure.blocks.items()}


def _same(run: RunState, first: Any, second: Any) -> bool:
    encoded = [plain(run.problem.encode(run.instance, one)) for one in (first, second)]
    return encoded[0] == encoded[1]
