"""Calling the branching rules, and branching on a coordinate when none has an answer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.records import Record, Step
from cutprice.backends.scip.search import Search
from cutprice.backends.scip.variables import INTEGRALITY
from cutprice.ground.json_values import plain
from cutprice.model.inequalities import Inequalities, Inequality
from cutprice.model.nodes import Filter
from cutprice.model.spaces import Floats, Space


def branch_by_rule(search: Search) -> Any:
    """BRANCHED or CUTOFF; None if no rule has an answer."""
    if search.nodes.waiting:
        return _create(search, search.nodes.resumed_children())
    for rule, space in search.components.rules:
        with search.run.env.statistics.calling(rule) as tally:
            children = list(rule.branch(space, NodeView(search, space)) or ())
            levels = [_level(search, space, child, rule.name) for child in children]
            _require_progress(search, levels)
            tally.found += len(levels)
        if search.run.stopped:
            return SCIP_RESULT.CUTOFF  # the node is kept whole, as the guard sees the stop
        if levels:
            return _create(search, _children(search, levels))
    return None


def branch_on_fraction(search: Search, coordinates: Floats) -> Any:
    """Branch on the most fractional integer coordinate; None if there is none."""
    distance = np.abs(coordinates - np.rint(coordinates)) * search.variables.integer
    if not len(distance) or distance.max() <= INTEGRALITY:
        return None
    index = int(distance.argmax())
    return _split(search, index, math.floor(coordinates[index]), coordinates[index] % 1 >= 0.5)


def branch_on_unfixed(search: Search, coordinates: Floats) -> Any:
    """Branch on an integer variable although its value is whole; None if all are fixed."""
    variables, (lower, upper) = search.variables, search.bounds()
    unfixed = np.flatnonzero(variables.integer & ~variables.priced & (upper - lower > 0.5))
    if not len(unfixed):
        return None
    value = np.rint(coordinates)
    # The variable whose rounding hides the most cost comes first.
    hidden = np.abs(variables.cost) * (np.abs(coordinates - value) + 1e-15)
    index = int(unfixed[hidden[unfixed].argmax()])
    at_top = bool(value[index] >= upper[index])
    return _split(search, index, value[index] - at_top, at_top)


def _split(search: Search, index: int, floor: float, up_first: bool) -> Any:
    block = search.structure.block_at(index)
    down = Inequality(index - block.start, upper=floor)
    up = Inequality(index - block.start, lower=floor + 1)
    order = (up, down) if up_first else (down, up)
    return _create(search, _children(search, [_level(search, block.space, d, "") for d in order]))


def _level(search: Search, space: Space, child: Any, rule: str) -> tuple[Step, ...]:
    steps = []
    for decision in [child] if isinstance(child, Inequality | Filter) else child:
        if isinstance(decision, Filter):
            # A resumed search sees the JSON form, so this one does too.
            home, decision = space, Filter(plain(decision.data))
        else:
            home = decision.space or space
            search.structure.require_inside(home, Inequalities.of(decision))
            sides = (decision.lower, decision.upper)
            decision = Inequality(decision.indices.copy(), decision.values.copy(), *sides)
        steps.append(Step(home, search.structure.spaces.index(home), decision, rule))
    return tuple(steps)


def _require_progress(search: Search, levels: Sequence[Sequence[Step]]) -> None:
    taken = [step.saved for step in search.record.steps()] if levels else []
    if any(all(step.saved in taken for step in level) for level in levels):
        raise ValueError("a child has no new decision, so the search would never end")


def _children(search: Search, levels: Sequence[tuple[Step, ...]]) -> list[Record]:
    parent = search.record
    return [Record(parent, (level,), parent.bound, parent.state) for level in levels]


def _create(search: Search, records: Sequence[Record]) -> Any:
    search.update_limit()
    return SCIP_RESULT.BRANCHED if search.nodes.create_children(records) else SCIP_RESULT.CUTOFF
