"""Calling the relaxations."""

from __future__ import annotations

import math

from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.search import Search
from cutprice.model.inequalities import filled
from cutprice.search.attachment import is_due


def relax(search: Search) -> bool:
    """Bound the node once by each relaxation; True if that closes it."""
    run, visit, record = search.run, search.visit, search.record
    if visit.relaxed:
        return False
    visit.relaxed = True
    for relaxation, space in search.components.relaxations:
        if not is_due(relaxation.frequency, record.depth):
            continue
        with run.env.statistics.calling(relaxation) as tally:
            relaxed = relaxation.relax(space, NodeView(search, space))
            if relaxed is None:
                continue
            if math.isnan(relaxed.bound):
                raise ValueError("its bound is NaN")
            if relaxed.point is not None:
                visit.relaxed_points[space] = filled(relaxed.point, space.size)
            bound = run.sign * float(relaxed.bound)
            tally.found += bound > record.bound
        record.bound = max(record.bound, bound)
        record.state = record.state if relaxed.state is None else relaxed.state
        if record.bound >= run.bounds.cutoff:
            return True
        search.raise_node_bound(search.objective.to_scip(record.bound))
    return False
