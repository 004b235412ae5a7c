"""The pricers of a space of paths: labelling in beams, and exact labelling."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

import cutprice
from cutprice_paths.counters import outer
from cutprice_paths.enumeration import enumerate_paths
from cutprice_paths.graphs import Floats, Ints
from cutprice_paths.path_sets import PathSet
from cutprice_paths.pricing_problem import PricingProblem
from cutprice_paths.space import Paths
from cutprice_paths.subset_rows import RankOne
from cutprice_paths.walks import Walks

# The master's own columns may have reduced costs of this share of an arc's cost.
_NOISE = 1e-8
# A beam that finds nothing is made so much wider, if that is still quicker than exact labelling.
_FIRST_BEAM, _WIDER = 2, 8
# Arcs are eliminated again, and enumeration is tried again, once the gap has fallen to this share.
_ELIMINATE_AT, _ENUMERATE_AT = 0.9, 0.85
# The work that an exact call stands for with its LPs, and the share of all that for enumeration.
_WORK_OF_ROUNDS, _ENUMERATION_SHARE = 1e7, 0.2

# The prefixes allowed for each path, and the share of those and of the work for half the gap.
_PREFIXES, _SHARE_OF_HALF = 8, 0.06


@dataclass(frozen=True, eq=False)
class PricingState:
    """A node's paths, the `work` of exact pricing on them, and when each step was last tried."""

    paths: PathSet
    work: float = 0.0
    eliminated_at: float = math.inf
    enumerated_at: float = math.inf
    offered_at: float = math.inf


def state_at(space: Paths, node: cutprice.Node) -> PricingState:
    return node.restriction.state if node.restriction else PricingState(space.all_paths)


class _Labelling(cutprice.Pricer):
    space = Paths
    handles_column_cuts = handles_image_bounds = True
    columns = cutprice.Option(150, "The most paths of each graph from one call.", minimum=1)

    def _problem(self, space: Paths, duals: cutprice.Duals, node: cutprice.Node) -> PricingProblem:
        paths, network, (lower, upper) = (
            state_at(space, node).paths,
            space.network,
            node.image_bounds,
        )
        costs = (
            duals.cost_weight * network.costs - network.weights * duals.values[network.coordinates]
        )
        costs[upper[network.coordinates] <= 0] = np.inf
        cuts = [(cut.data, -dual) for cut, dual in duals.column_cuts]
        if not all(isinstance(cut, RankOne) for cut, _ in cuts):
            raise ValueError("of all cuts on columns, it handles only those of 'rank-1'")
        counters, penalties = [cut.counter for cut, _ in cuts], np.array([one for _, one in cuts])
        paths = paths.within(lower, upper)
        return PricingProblem(
            paths, costs, counters, penalties, space.experience, self.run.stop_flag
        )


class BeamLabelling(_Labelling):
    """Labelling that keeps only the cheapest labels of each bucket, first on the cheapest arcs."""

    name = "beam-labelling"
    exact = False
    arcs = cutprice.Option(10, "The arcs out of each node in the first stage.", minimum=1)
    beam = cutprice.Option(20, "The labels of a bucket in the second stage.", minimum=1)

    def price(self, space: Paths, duals: cutprice.Duals, node: cutprice.Node) -> cutprice.Columns:
        paths = state_at(space, node).paths
        if paths.listed:
            return cutprice.Columns()
        problem = self._problem(space, duals, node)
        below = duals.constant - _NOISE * np.abs(paths.network.costs).mean()
        problem.paths, paths = self._sparse(problem.paths, problem.costs), problem.paths
        walks, _ = problem.cheapest(below, self.columns, _FIRST_BEAM)
        problem.paths = paths
        if walks.size < self.columns / 4:
            walks, _ = problem.cheapest(below, self.columns, self.beam)
        for widening in (_WIDER, _WIDER**2):
            if not walks.size and _WIDER * problem.work < space.experience.work:
                walks, _ = problem.cheapest(below, self.columns, widening * self.beam)
        return paths.network.columns(walks)

    def _sparse(self, paths: PathSet, costs: Floats) -> PathSet:
        """The cheapest arcs out of each node, and all those of the sources and the sinks."""
        network, arcs = paths.network, paths.forward
        kept = network.terminal[network.tails] | network.terminal[network.heads]
        wanted = min(self.arcs, 1 + np.diff(arcs.starts).max())
        least = np.full((network.nodes, wanted), np.inf)
        _sort_in(least, arcs.starts, costs[arcs.ids])
        kept |= costs <= least[network.tails, -1]
        return replace(paths, usable=paths.usable & (kept | kept[network.reverse]))


class Labelling(_Labelling):
    """Bidirectional labelling of ng-paths, with arc elimination and enumeration."""

    name = "labelling"
    eliminate = cutprice.Option(True, "Drop arcs and narrow their windows by reduced costs.")
    max_paths = cutprice.Option(500_000, "The most paths to enumerate; 0: none.", minimum=0)
    program_paths = cutprice.Option(
        1500, "So few enumerated paths go to an integer programme.", minimum=0
    )
    max_work = cutprice.Option(
        3e8, "Memories stop growing once a call compares so many labels.", minimum=0
    )

    _credit = 0.0

    def price(self, space: Paths, duals: cutprice.Duals, node: cutprice.Node) -> cutprice.Priced:
        problem = self._problem(space, duals, node)
        walks, least = problem.cheapest(duals.constant, self.columns)
        space.experience.work = problem.work
        self._credit += _ENUMERATION_SHARE * (problem.work + _WORK_OF_ROUNDS)
        known = None if self.run.stop_flag[0] else least - duals.constant
        return cutprice.Priced(space.network.columns(walks), least=known)

    def restrict(
        self, space: Paths, duals: cutprice.Duals, gap: float, node: cutprice.Node
    ) -> cutprice.Restriction:
        state = replace(state_at(space, node), work=space.experience.work)
        below = duals.constant + gap
        if state.paths.listed and gap < math.inf:
            inside = self._problem(space, duals, node).costs_of(state.paths.listed) < below
            listed = state.paths.listed.take(np.flatnonzero(inside))
            state = replace(state, paths=replace(state.paths, listed=listed))
        elif self.eliminate and gap < _ELIMINATE_AT * state.eliminated_at:
            state = self._narrowed(space, state, self._problem(space, duals, node), gap, below)
        paths, columns = state.paths, None
        if not paths.listed:
            paths = self._tightened(space, paths, node)
        elif paths.listed.size < min(self.program_paths, state.offered_at / 2):
            state = replace(state, offered_at=paths.listed.size)
            columns = space.network.columns(paths.listed)
        return cutprice.Restriction(paths.keeps, replace(state, paths=paths), columns)

    def _tightened(self, space: Paths, paths: PathSet, node: cutprice.Node) -> PathSet:
        """Branching on arcs cannot remove a cycle from a point that is whole."""
        walks = Walks.of([column.data for column, _ in node.columns])
        if space.experience.work < self.max_work or np.allclose(
            node.point, np.rint(node.point), 0, 1e-5
        ):
            paths = paths.without_cycles(walks, space.items)
        return paths.with_resources(walks)

    def _narrowed(
        self, space: Paths, state: PricingState, problem: PricingProblem, gap: float, below: float
    ) -> PricingState:
        state = replace(state, eliminated_at=gap)
        if not (found := problem.narrowed(below, 4 * space.experience.room + 2**18)):
            return state
        paths, completions = found
        if self.max_paths and gap < _ENUMERATE_AT * state.enumerated_at:
            with self.run.timing("enumeration", "paths") as tally:
                # Half the gap has so few paths that it shows at little cost when there is no hope.
                for less, share in ((gap / 2, _SHARE_OF_HALF), (0.0, 1.0)):
                    room, work = int(share * _PREFIXES * self.max_paths) + 99, share * self._credit
                    limits = space.interchangeable, room, work
                    if not (
                        listed := enumerate_paths(
                            problem, paths, completions, below - less, *limits
                        )
                    ):
                        break
                if listed and listed.size <= self.max_paths:
                    tally.found += listed.size
                    return replace(state, paths=replace(paths, listed=listed), work=0.0)
            self._credit -= work
            state = replace(state, enumerated_at=gap)
        return replace(state, paths=paths)


@outer
def _sort_in(least: Floats, starts: Ints, costs: Floats) -> None:
    """Fill each node's row with the least costs of its arcs, in order."""
    for node in range(len(least)):
        row = least[node]
        for cost in costs[starts[node] : starts[node + 1]]:
            for place in range(len(row) if cost < row[-1] else 0):
                row[place], cost = min(row[place], cost), max(row[place], cost)
