"""The framework's own account of each node: its decisions, and what holds only below it."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from cutprice.ground.json_values import plain
from cutprice.model.inequalities import Inequalities, Inequality
from cutprice.model.nodes import Decision, Filter, Subproblem
from cutprice.model.spaces import Floats, Integers, Space


@dataclass(frozen=True, eq=False)
class Step:
    """One decision, in the space with number `place` in the formulation."""

    space: Space
    place: int
    decision: Decision
    rule: str = ""

    @functools.cached_property
    def saved(self) -> list[Any]:
        """[place, rule, data] for a filter; [place, indices, values, lower, upper] otherwise."""
        decision = self.decision
        if isinstance(decision, Filter):
            return [self.place, self.rule, plain(decision.data)]
        sides = [plain(decision.lower), plain(decision.upper)]
        return [self.place, decision.indices.tolist(), decision.values.tolist(), *sides]

    @classmethod
    def restored(cls, saved: Sequence[Any], spaces: Sequence[Space]) -> Step:
        place = saved[0]
        if len(saved) == 3:
            return cls(spaces[place], place, Filter(saved[2]), saved[1])
        lower = -math.inf if saved[3] is None else saved[3]
        upper = math.inf if saved[4] is None else saved[4]
        return cls(spaces[place], place, Inequality(saved[1], saved[2], lower, upper))


@dataclass(eq=False)
class Record:
    """A node. A level is the decisions of one branching; a resumed node has several."""

    parent: Record | None = None
    levels: tuple[tuple[Step, ...], ...] = ()
    bound: float = -math.inf
    state: Any = None
    # Decisions and propagations that are no bounds of SCIP's variables, in block coordinates.
    rows: list[Inequalities] = field(default_factory=list)
    rows_in_lp: int = 0
    tightened: list[tuple[Space, Integers, Floats, Floats]] = field(default_factory=list)
    # How many columns, the oldest first, have been tried against the filters down to here.
    filtered_columns: int = 0
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        self.depth = len(self.levels) + (self.parent.depth if self.parent else 0)

    def lineage(self) -> list[Record]:
        """The records from the root down to this one."""
        records: list[Record] = []
        record: Record | None = self
        while record:
            records.append(record)
            record = record.parent
        return records[::-1]

    def own_steps(self) -> Iterator[Step]:
        return (step for level in self.levels for step in level)

    def steps(self) -> list[Step]:
        return [step for record in self.lineage() for step in record.own_steps()]

    @functools.cached_property
    def path(self) -> tuple[Any, ...]:
        """The saved form of each level from the root down."""
        own = tuple([step.saved for step in level] for level in self.levels)
        above = self.lineage()[:-1] if self.parent and "path" not in vars(self.parent) else []
        for record in above:  # from the top, so that no recursion runs deep
            _ = record.path
        return (self.parent.path if self.parent else ()) + own

    def subproblem(self, bound: float) -> Subproblem:
        return Subproblem(self.path, max(bound, self.bound), self.state)


def restored_levels(path: Sequence[Any], spaces: Sequence[Space]) -> tuple[tuple[Step, ...], ...]:
    return tuple(tuple(Step.restored(step, spaces) for step in level) for level in path)


def common_length(paths: Sequence[Sequence[Any]]) -> int:
    """How many levels all paths share."""
    shortest = min(map(len, paths))
    for depth in range(shortest):
        if any(path[depth] != paths[0][depth] for path in paths):
            return depth
    return shortest
