"""Where a node's inequalities come from: the solver's own search, and the user's separators."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

import cutprice
from cutprice_cutcone import CutPolytope, Hypermetrics, Triangles
from cutprice_maxcut.sdp.contraction import Contraction
from cutprice_maxcut.sdp.linear_rows import LinearRows

if TYPE_CHECKING:  # it imports numba
    from cutprice_maxcut.sdp.iterate import Iterate

# The solver finds these in its vectors, far sooner than their separators would in a point.
OWN_FAMILIES = (Triangles.name, Hypermetrics.name)
# The solver breaks all its rows a little. A point this much nearer the centre keeps them.
INWARDS = 0.005


def added_separators(run: cutprice.Run) -> list[str]:
    return [name for name in run.separators(CutPolytope, added=True) if name not in OWN_FAMILIES]


class Separation:
    """The separators that are on. They see the cut polytope of all pairs of the graph's nodes."""

    def __init__(self, run: cutprice.Run) -> None:
        self._run = run
        self._space: CutPolytope | None = None
        self._own = [name for name in OWN_FAMILIES if name in run.separators(CutPolytope)]
        self.added = added_separators(run)

    def exchange(self, iterate: Iterate, contraction: Contraction, depth: int, done: int) -> None:
        """Renew the inequalities of a node after `done` rounds."""
        if self._own:
            self._search_vectors(iterate)
        # A separator is slow beside a round, so it waits ever longer unless its rows matter most.
        if self.added and (
            (done & (done + 1)) == 0
            or iterate.rows.multipliers.sum() >= iterate.pool.multipliers.sum()
        ):
            self.call_added(iterate, contraction, depth)

    def call_added(self, iterate: Iterate, contraction: Contraction, depth: int) -> None:
        space = self._space = self._space or CutPolytope(contraction.graph.n)
        group, sign = contraction.group, contraction.sign
        vectors = sign[:, None] * iterate.vectors[group].astype(np.float64)
        products = (vectors @ vectors.T)[tuple(space.pairs.T)].clip(-1, 1)
        cuts = self._run.separate(space, (1 - (1 - INWARDS) * products) / 2, depth, only=self.added)
        if len(cuts):
            new = LinearRows.of_cuts(cuts, space.pairs).contracted(group, sign)
            iterate.rows = iterate.rows.active().extended(new)

    def _search_vectors(self, iterate: Iterate) -> None:
        """One search serves both families. Its time counts for the last of them."""
        run, own = self._run, self._own
        with run.timing("separator", own[-1]) as tally:
            counts = iterate.separate(*(name in own for name in OWN_FAMILIES))
            found = dict(zip(OWN_FAMILIES, counts, strict=True))
            tally.found += found[own[-1]]
        for name in own[:-1]:
            with run.timing("separator", name) as tally:
                tally.found += found[name]
