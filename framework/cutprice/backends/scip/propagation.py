"""Calling the propagators, and holding the columns to the filters of the node."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.search import Search
from cutprice.model.inequalities import Inequalities, filled
from cutprice.model.nodes import Filter
from cutprice.model.spaces import Floats, Space
from cutprice.search.attachment import is_due

# A smaller change of a bound is not worth another LP.
_PROGRESS = 1e-6


def propagate(search: Search, with_lp: bool) -> Any:
    """CUTOFF, REDUCEDDOM, or None if nothing changed. With the LP, all are called on one state."""
    found = []
    for propagator, space in search.components.propagators:
        if propagator.needs_lp != with_lp or not is_due(propagator.frequency, search.record.depth):
            continue
        node = NodeView(search, space)
        with search.run.env.statistics.calling(propagator) as tally:
            bounds = propagator.propagate(space, node)
            if bounds is None:
                continue
            # The propagator may have written into the arrays of its own view.
            before = NodeView(search, space)
            lower = np.maximum(filled(bounds[0], space.size), before.lower)
            upper = np.minimum(filled(bounds[1], space.size), before.upper)
            if np.isnan([lower, upper]).any():
                raise ValueError("a bound is NaN")
            changed = (lower > before.lower + _PROGRESS) | (upper < before.upper - _PROGRESS)
            tally.found += int(changed.sum())
        if (lower > upper + _PROGRESS).any():
            return SCIP_RESULT.CUTOFF
        if changed.any():
            found.append((space, changed, lower, np.maximum(lower, upper), before.lower))
    if not all(_restrict(search, *change) for change in found):
        return SCIP_RESULT.CUTOFF
    return SCIP_RESULT.REDUCEDDOM if found else None


def _restrict(
    search: Search, space: Space, changed: np.ndarray, lower: Floats, upper: Floats, old: Floats
) -> bool:
    indices = np.flatnonzero(changed)
    block = search.structure.blocks.get(space)
    if not block or block.priced or not search.formulation.lp:
        search.record.tightened.append((space, indices, lower[indices], upper[indices]))
    if block and block.priced:
        # Many coordinates that fall to their lower bounds need only one row between them.
        pinned = indices[upper[indices] <= old[indices]]
        indices = np.setdiff1d(indices, pinned)
        if len(pinned):
            total = Inequalities([0, len(pinned)], pinned, 1.0, upper=old[pinned].sum())
            search.record.rows.append(search.structure.lift(space, total))
    each = Inequalities(np.arange(len(indices) + 1), indices, 1.0, lower[indices], upper[indices])
    bounds, rows = search.variables.split(search.structure.lift(space, each))
    if len(rows):
        search.record.rows.append(rows)
    return search.tighten(bounds)


def apply_filters(search: Search) -> bool:
    """Fix to zero the columns that the node forbids, also those from other nodes. Say if any."""
    record, columns = search.record, search.columns
    if record.filtered_columns == len(columns):
        return False
    filters = [step for step in record.steps() if isinstance(step.decision, Filter)]
    own = [step for step in record.own_steps() if isinstance(step.decision, Filter)]
    inherited = record.parent.filtered_columns if record.parent else 0
    fixed = False
    first = record.filtered_columns if own else max(record.filtered_columns, inherited)
    for number in range(first, len(columns)) if filters else ():
        (block, column), handle = columns.listed[number], columns.handles[number]
        steps = own if number < inherited else filters
        if handle.getUbLocal() > 0 and not search.passes(steps, block.space, column):
            search.model.chgVarUb(handle, 0.0)
            fixed = True
    record.filtered_columns = len(columns)
    return fixed
