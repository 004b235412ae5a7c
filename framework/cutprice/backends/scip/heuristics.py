"""Calling the heuristics that work from a node's point."""

from __future__ import annotations

from collections.abc import Callable

from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.search import Search
from cutprice.model.search_components import Heuristic
from cutprice.search.attachment import is_due


def run_before_branching(search: Search) -> None:
    if not search.visit.heuristics_ran:
        search.visit.heuristics_ran = True
        _run(search, lambda heuristic: is_due(heuristic.frequency, search.record.depth))


def run_between_rounds(search: Search) -> None:
    done = len(search.visit.lp_bounds)
    if search.record.depth == 0 and not search.visit.done_cutting:
        _run(search, lambda heuristic: heuristic.rounds > 0 and done % heuristic.rounds == 0)


def _run(search: Search, wanted: Callable[[Heuristic], bool]) -> None:
    run = search.run
    for heuristic, space in search.components.heuristics:
        if not wanted(heuristic) or run.stopped:
            continue
        if search.has_lp or search.relaxed_point(space) is not None:
            with run.env.statistics.calling(heuristic) as tally:
                for solution in heuristic.find(space, NodeView(search, space)) or ():
                    tally.found += run.submit(solution)
            if search.node_is_beaten:
                return
