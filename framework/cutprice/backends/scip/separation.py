"""Rounds of cuts on SCIP's LP."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from cutprice.algorithms.cut_pool import CutPool
from cutprice.algorithms.tailing import has_tailed_off
from cutprice.backends.scip.node_view import NodeView
from cutprice.backends.scip.search import Search
from cutprice.model.columns import ColumnCut
from cutprice.model.component import overrides
from cutprice.model.inequalities import Inequalities
from cutprice.model.search_components import Separator
from cutprice.model.spaces import Floats
from cutprice.search.rounds import Rounds, violated_cuts

# Just above the LP's feasibility tolerance: a handler's row violated by less is satisfied.
HANDLER_TOLERANCE = 2e-6


def handler_cuts(search: Search, coordinates: Floats) -> Inequalities:
    """What the constraint handlers hold against an integral point."""
    structure, found = search.structure, []
    for one in search.components.handlers:
        point = structure.project(one.space, coordinates)
        if len(cuts := violated_cuts(search.run, one, point, HANDLER_TOLERANCE)):
            found.append(structure.lift(one.space, cuts))
    return Inequalities.of(found)


class Separation:
    """The rounds of one search."""

    def __init__(self, search: Search, pool: CutPool) -> None:
        self._search = search
        self._pool = pool
        self._options = search.components.separation
        self._rounds = Rounds(search.run, search.structure, search.components, search.formulation)

    @property
    def _depth(self) -> int:
        """A resumed search, or a worker's, has no cuts yet: its first node counts as the root."""
        return self._search.record.depth - self._search.nodes.root.depth

    def round(self) -> Any:
        """One round on the LP's point, unless the node has had enough."""
        search, options, visit = self._search, self._options, self._search.visit
        if not self._rounds.attached or visit.done_cutting:
            return SCIP_RESULT.DIDNOTRUN
        if not visit.lp_bounds:
            self._rounds.restart()
        most = options.max_rounds if self._depth else options.max_root_rounds
        visit.lp_bounds.append(search.objective.from_scip(search.model.getLPObjVal()))
        cutoff = search.run.bounds.cutoff
        if 0 <= most < len(visit.lp_bounds) or has_tailed_off(
            visit.lp_bounds, cutoff, options.tailing_rounds, options.tailing_gain
        ):
            visit.done_cutting = True
            return SCIP_RESULT.DIDNOTRUN
        coordinates = search.solution().coordinates
        old = Inequalities()
        if search.record.depth and options.pool:
            with search.run.timing("pool", "cut-pool") as tally:
                old = self._pool.violated(coordinates, options.min_violation)
                tally.found += len(old)
        new = self._rounds.gather(coordinates, self._depth, len(old))
        return self.add(new, old) or self._add_column_cuts()

    def add(self, new: Inequalities, old: Inequalities | None = None) -> Any:
        """Select among violated cuts and add them; None if there are none."""
        search = self._search
        cuts = Inequalities.of([old, new]) if old else new
        if not len(cuts):
            return None
        order = self._rounds.choose(cuts, search.solution().coordinates, self._objective())
        self._pool.add(cuts.take(order[order >= len(cuts) - len(new)]))
        infeasible = search.rows.add(cuts.take(order), search.record, removable=True)
        return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED

    def _objective(self) -> Floats:
        """The cost of each coordinate; a priced one is charged its share of the columns' costs."""
        columns = self._search.columns
        if self._options.ranking != "angle" or not len(columns):
            return self._search.variables.cost
        images = abs(columns.images())
        shares = images @ (columns.costs() / np.maximum(images.sum(axis=0), 1e-12))
        return self._search.variables.cost + shares / np.maximum(images.sum(axis=1), 1e-12)

    def _add_column_cuts(self) -> Any:
        search, added = self._search, False
        for separator, space in search.components.separators:
            block = search.structure.blocks.get(space)
            wanted = overrides(separator, Separator, "separate_columns")
            wanted = wanted and self._rounds.is_called(separator, self._depth, 0)
            if not (wanted and block and block.priced):
                continue
            node = NodeView(search, space)
            with search.run.env.statistics.calling(separator) as tally:
                cuts = self._violated(separator.separate_columns(space, node), node.columns)
                for cut in itertools.islice(cuts, separator.max_cuts):
                    search.columns.cut_blocks[cut] = block
                    sides = Inequalities([0, 0], (), (), cut.lower, cut.upper)
                    search.rows.add(sides, search.record, removable=True, column_cut=cut)
                    tally.found, added = tally.found + 1, True
        return SCIP_RESULT.SEPARATED if added else SCIP_RESULT.DIDNOTFIND

    def _violated(self, cuts: Any, support: Sequence[tuple[Any, float]]) -> Iterator[ColumnCut]:
        for cut in cuts or ():
            activity = sum(value * cut.coefficient(column) for column, value in support)
            if max(cut.lower - activity, activity - cut.upper) > self._options.min_violation:
                yield cut
