"""Where the ascent's rows come from: its own families, and the separators that the user has added.

The own families go by the names of the separators that they stand for. They are called directly,
because all layers share one table of shortest walks.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

import cutprice
from cutprice_cutcone import CutPolytope
from cutprice_graphs import Graph
from cutprice_minla.betweenness import families
from cutprice_minla.betweenness.families import Rows
from cutprice_minla.betweenness.pentagons import pentagons
from cutprice_minla.betweenness.space import BetweennessSpace
from cutprice_minla.betweenness.walks import ParityGraphs

Source = Callable[[ParityGraphs, np.random.Generator], Rows]
FAMILIES: dict[str, families.Family] = {
    "odd-cycle": families.odd_cycles,
    "triple": families.triples,
    "betweenness-star": families.stars,
    "hypermetric": pentagons,
}
PENTAGON_TOLL = 0.02  # below it, pentagons are sought too
ROUNDS_PER_TURN = 4  # an added separator sees each layer once in so many rounds


def own_rows(name: str, graphs: ParityGraphs, rng: np.random.Generator) -> Rows:
    if FAMILIES[name] is pentagons and graphs.toll >= PENTAGON_TOLL:
        return Rows.none(graphs.graph)
    return families.write_out(graphs, FAMILIES[name](graphs, rng))


def sources(graph: Graph, run: cutprice.Run) -> list[Source]:
    """Those that are switched on."""

    def tallied(name: str, graphs: ParityGraphs, rng: np.random.Generator) -> Rows:
        with run.timing(cutprice.Separator.kind, name) as tally:
            rows = own_rows(name, graphs, rng)
            tally.found += len(rows.lower)
        return rows

    on = {*run.separators(CutPolytope), *run.separators(BetweennessSpace)}
    own: list[Source] = [functools.partial(tallied, name) for name in FAMILIES if name in on]
    added = added_separators(run)
    return [*own, LayerCuts(graph, run, added)] if added else own


def added_separators(run: cutprice.Run) -> list[str]:
    return run.separators(CutPolytope, added=True)


class LayerCuts:
    """The named separators on each layer k, which is a cut of the graph without k."""

    def __init__(self, graph: Graph, run: cutprice.Run, names: list[str]) -> None:
        self._run, self._names, self._round = run, names, 0
        apart = (np.flatnonzero((graph.edges != k).all(axis=1)) for k in range(graph.n))
        self._layers = [
            (k, edges, CutPolytope(graph.n, graph.edges[edges]))
            for k, edges in enumerate(apart)
            if len(edges)
        ]

    def __call__(self, graphs: ParityGraphs, rng: np.random.Generator) -> Rows:
        graph, parts = graphs.graph, [Rows.none(graphs.graph)]
        self._round += 1
        for k, edges, space in self._layers[self._round % ROUNDS_PER_TURN :: ROUNDS_PER_TURN]:
            if len(cuts := self._run.separate(space, graphs.x[k, edges], only=self._names)):
                parts.append(_in_layer(graph, k, k * graph.m + edges[cuts.indices], cuts))
        return Rows.join(parts)


def _in_layer(graph: Graph, k: int, columns: np.ndarray, cuts: cutprice.Inequalities) -> Rows:
    """Each finite side as a row with a lower side, which its recipe adds to the layer's floor."""
    from scipy.sparse import csr_array, vstack

    n = graph.n
    matrix = csr_array((cuts.values, columns, cuts.indptr), shape=(len(cuts), n * graph.m))
    matrix.sum_duplicates()
    lower = np.append(cuts.lower, -cuts.upper)
    finite = np.flatnonzero(np.isfinite(lower))
    places = np.full(len(finite), n**3 + k), np.arange(len(finite) + 1)
    recipes = csr_array((lower[finite], *places), shape=(len(finite), n**3 + n))
    return Rows(vstack([matrix, -matrix], "csr")[finite], lower[finite], recipes)
