"""The separators and the constraint handler of the betweenness model."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.betweenness import families
from cutprice_minla.betweenness.space import BetweennessSpace
from cutprice_minla.betweenness.walks import LEAST_TOLL, ParityGraphs

FIRST_TOLL = 0.1


def violated(
    space: BetweennessSpace, point: Floats, family: families.Family, toll: float, run: cutprice.Run
) -> cutprice.Inequalities:
    graphs = ParityGraphs(space.graph, point, toll, run.stop_flag)
    if run.stopped:
        return cutprice.Inequalities()
    matrix, lower, _ = families.write_out(graphs, family(graphs, run.rng))
    matrix.eliminate_zeros()
    return cutprice.Inequalities(matrix.indptr, matrix.indices, matrix.data, lower)


class Triples(cutprice.Separator):
    """Of three nodes exactly one is in the middle, carried over to edges along shortest walks."""

    name = "triple"
    problem = "minla"
    space = BetweennessSpace
    priority = 10
    max_cuts = 2000
    _toll = FIRST_TOLL

    def separate(self, space: BetweennessSpace, point: Floats) -> cutprice.Inequalities:
        # Short rows keep the LP quick, so long ones wait until the short ones are scarce.
        while True:
            cuts = violated(space, point, families.triples, self._toll, self.run)
            if len(cuts) > 3 * space.graph.n or self._toll <= LEAST_TOLL:
                return cuts
            self._toll *= 0.5


class Stars(cutprice.Separator):
    """A node lies between at most ⌊t²/4⌋ of the pairs of t other nodes."""

    name = "betweenness-star"
    problem = "minla"
    space = BetweennessSpace

    def separate(self, space: BetweennessSpace, point: Floats) -> cutprice.Inequalities:
        return violated(space, point, families.stars, FIRST_TOLL / 2, self.run)


class Arrangement(cutprice.ConstraintHandler):
    """A whole point of the betweenness model must be that of an order."""

    name = "arrangement"
    problem = "minla"
    space = BetweennessSpace
    fractional = False

    def separate(self, space: BetweennessSpace, point: Floats) -> cutprice.Cuts:
        whole = np.rint(point)
        if np.array_equal(space.point_of(space.order_of(whole)), whole):
            return None
        both = (families.triples, families.odd_cycles)
        cuts = cutprice.Inequalities.of(
            [violated(space, whole, f, LEAST_TOLL, self.run) for f in both]
        )
        if len(cuts):
            return cuts
        return cutprice.Inequality(np.arange(space.size), 1 - 2 * whole, lower=1 - whole.sum())
