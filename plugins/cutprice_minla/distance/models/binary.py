"""The binary distance model (thesis, 2.1): d[i, j, k] = 1 if the nodes i and j are k apart."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Order
from cutprice_minla.distance.embedding import Verdict
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.models.base import DistanceMethod
from cutprice_minla.distance.models.embeddable import embed_point
from cutprice_minla.distance.spaces import BinaryDistances, Distances


class PricedDistances(DistanceMethod):
    """A model whose columns d are priced, with one length for each pair: (2.1) and (2.2)."""

    band = cutprice.Option(
        2, "Start with the lengths that are at most this far from the start order's.", minimum=0
    )
    explicit_distances = cutprice.Option(
        True, "Give each distance y a column of its own, which keeps the cuts in y sparse."
    )

    def one_length_each(
        self,
        d: BinaryDistances,
        start: Order,
        stop: Flag,
        disable: Iterable[str],
        options: Mapping[str, object],
    ) -> cutprice.Formulation:
        y = d.distances
        formulation = cutprice.Formulation(
            functools.partial(_decode, d, stop),
            encode=lambda order: {d: d.of(order), y: y.of(order)},
            unit=rows.objective_unit(y),
            disable=disable,
            options=options,
        )
        formulation.priced(d, rows.start_columns(d, start, self.band), max_total=y.size)
        lengths = rows.per_pair(y.size, d.lengths)
        if self.explicit_distances:
            formulation.variables(y, lower=-np.inf, upper=np.inf, integer=False)
            formulation.constrain({y: -1, d: lengths}, 0, 0)
        else:
            formulation.expose(y, {d: lengths})
        formulation.constrain({d: rows.per_pair(y.size, np.ones(d.n - 1))}, 1, 1)
        return formulation


def _decode(space: BinaryDistances, stop: Flag, point: cutprice.Point) -> Order | None:
    embedding = embed_point(space, point[space], stop)
    return embedding.nodes if embedding.verdict is Verdict.EMBEDDED else None


class BinaryDistance(PricedDistances):
    """Branch-and-cut-and-price on one binary variable for each pair of nodes and distance."""

    name = "binary-distance"

    def entries(self, graph: Graph) -> int:
        return 3 * graph.n**3

    def formulate(self, graph: Graph, start: Order, run: cutprice.Run) -> cutprice.Formulation:
        n, y = graph.n, Distances(graph)
        d = BinaryDistances(y)
        formulation = self.one_length_each(d, start, run.stop_flag, _UNHELPFUL, _TUNING)
        counts = n - d.lengths
        formulation.constrain({d: rows.per_length(y.size, np.eye(n - 1))}, counts, counts)
        formulation.constrain({d: rows.per_node(n, y.pairs, rows.special_degrees(n))}, 2, 2)
        formulation.constrain({d: rows.per_node(n, y.pairs, rows.big_degrees(n))}, upper=1)
        return formulation


# The rows imply all stars, and with all pairs the triangles imply all odd cycles.
_UNHELPFUL = ("star", "sparser-star", "odd-cycle")
_TUNING: dict[str, object] = {}
