"""The pricers of Section 4.3: tabu search, variable neighbourhood search, and exact."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_l1.column_generation.space import SCALE, Pairs
from cutprice_l1.cuts import Floats, Sides, distinct
from cutprice_l1.pricing.exact import price_exactly
from cutprice_maxcut import improve_cuts

LEAST_GAIN = 1e-6 / SCALE  # a few times what the framework takes for an improvement


class _LocalSearch(cutprice.Pricer):
    problem = "l1"
    method = "column-generation"
    space = Pairs
    exact = False

    def price(
        self, space: Pairs, duals: cutprice.Duals, node: cutprice.Node
    ) -> list[cutprice.Column]:
        if space.report(duals, node):
            return []
        program, matrix = space.pricing_problem(duals)
        found = distinct(self.search(program.pricing_graph(matrix))[:, : program.n])
        return space.hand_over(found[program.reduced_costs(found, matrix) < -LEAST_GAIN])

    def search(self, graph: Floats) -> Sides:
        """Heavy cuts of the graph."""
        raise NotImplementedError


class TabuSearch(_LocalSearch):
    """The best cut of each of many short tabu searches."""

    name = "tabu-search"
    priority = 10
    starts = cutprice.Option(200, "Searches in one call.", minimum=1)
    steps = cutprice.Option(50, "Moves in one search.", minimum=1)

    def search(self, graph: Floats) -> Sides:
        rng, stop = self.run.rng, self.run.stop_flag
        starts = rng.random((self.starts, len(graph))) < 0.5
        return improve_cuts(graph, starts, steps=self.steps, rng=rng, stop=stop)[0]


class VariableNeighbourhoods(_LocalSearch):
    """The local optima that variable neighbourhood search meets, from several starts at once."""

    name = "vns"
    priority = 20
    starts = cutprice.Option(40, "Searches that run side by side.", minimum=1)
    shakes = cutprice.Option(25, "Shakes in one search.", minimum=1)

    def search(self, graph: Floats) -> Sides:
        rng, stop, n = self.run.rng, self.run.stop_flag, len(graph)
        best, values = improve_cuts(graph, rng.random((self.starts, n)) < 0.5, rng=rng, stop=stop)
        met, moves = [best.copy()], np.ones(self.starts, int)
        for _ in range(self.shakes):
            if self.run.stopped:
                break
            moved = rng.permuted(np.arange(n) < moves[:, None], axis=1)
            optima, reached = improve_cuts(graph, best ^ moved, rng=rng, stop=stop)
            better = reached > values + LEAST_GAIN
            best[better], values[better] = optima[better], reached[better]
            moves = np.where(better, 1, moves % max(n // 2, 1) + 1)
            met.append(optima)
        return np.concatenate(met)


class ExactCuts(cutprice.Pricer):
    """Improving cuts or a proof that there is none, by enumeration or by the max-cut plugin."""

    name = "exact-cuts"
    problem = "l1"
    method = "column-generation"
    space = Pairs

    def price(self, space: Pairs, duals: cutprice.Duals, node: cutprice.Node) -> cutprice.Priced:
        if space.report(duals, node):
            return cutprice.Priced()
        program, matrix = space.pricing_problem(duals)
        excess = LEAST_GAIN * (1.0 if duals.cost_weight else SCALE)
        verdict = price_exactly(program, matrix, excess, self.run, space.engine)
        if space.problem and duals.cost_weight and math.isfinite(verdict.excess):
            space.problem.take_duals(space.problem.program.repaired(verdict.duals, verdict.excess))
        return cutprice.Priced(space.hand_over(verdict.sides))
