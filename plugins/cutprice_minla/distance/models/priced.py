"""The two ways to solve a model in the variables d: on SCIP's simplex, or on the proximal LP."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Order
from cutprice_minla.distance.embedding import Verdict
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.models.base import ROOT_ONLY, SIMPLEX_OPTIONS, DistanceMethod
from cutprice_minla.distance.models.embeddable import embed_point
from cutprice_minla.distance.proximal.master import ProximalDistances
from cutprice_minla.distance.spaces import BinaryDistances, Distances

_MOST_SIMPLEX_NODES = 10
# A row costs the proximal LP little, and a round much.
_PROXIMAL_OPTIONS: Mapping[str, object] = {
    "separation.max_cuts": 4000,
    "triangle.max_cuts": 2500,
    "bipartite.max_cuts": 800,
    "strengthened-star.max_cuts": 400,
    "hypermetric.delayed": False,
}


class PricedDistances(DistanceMethod):
    """A model whose columns d are priced."""

    exposes = (Distances, BinaryDistances, ProximalDistances)
    lp = cutprice.Option(
        "auto",
        f"The LP solver; auto takes the simplex up to {_MOST_SIMPLEX_NODES} nodes.",
        choices=("auto", "simplex", "proximal"),
    )
    band = cutprice.Option(
        2, "Start with the lengths that are at most this far from the start order's.", minimum=0
    )
    unhelpful: ClassVar[tuple[str, ...]] = ()

    def distances(self, graph: Graph) -> Distances:
        """The pairs that have all their lengths."""
        raise NotImplementedError

    def model(self, y: Distances) -> rows.Rows:
        raise NotImplementedError

    def formulate(
        self, graph: Graph, start: Order, run: cutprice.Run
    ) -> cutprice.Formulation | None:
        y = self.distances(graph)
        model = self.model(y)
        if run.stopped:
            return None
        if self.lp == "simplex" or (self.lp == "auto" and graph.n <= _MOST_SIMPLEX_NODES):
            return self._on_simplex(BinaryDistances(y), model, start, run)
        d = ProximalDistances(y, model, start, self.band)
        for needed in (cutprice.Relaxation, cutprice.Pricer):
            if not run.components(needed, d):
                raise cutprice.UsageError(f"lp=proximal needs a {needed.kind}, and none is on")
        formulation = self._formulation(d, run, lp=False, options=_PROXIMAL_OPTIONS)
        formulation.variables(d, rows.column_costs(d))
        formulation.expose(y, {d: rows.per_pair(y.size, d.lengths)})
        return formulation

    def _on_simplex(
        self, d: BinaryDistances, model: rows.Rows, start: Order, run: cutprice.Run
    ) -> cutprice.Formulation:
        y, costs = d.distances, rows.column_costs(d).ravel()
        formulation = self._formulation(d, run, lp=True, options=SIMPLEX_OPTIONS)
        first = np.flatnonzero(rows.band_around(d, start, self.band))
        formulation.priced(d, [cutprice.Column(costs[index], index) for index in first])
        formulation.expose(y, {d: rows.per_pair(y.size, d.lengths)})
        terms: dict[cutprice.Space, object] = {d: model.matrix[:, : d.size]}
        if extra := model.matrix.shape[1] - d.size:
            auxiliary = formulation.variables(cutprice.Space(extra), integer=False)
            terms[auxiliary] = model.matrix[:, d.size :]
        formulation.constrain(terms, model.lower, model.upper)
        return formulation

    def _formulation(
        self, d: BinaryDistances, run: cutprice.Run, lp: bool, options: Mapping[str, object]
    ) -> cutprice.Formulation:
        return cutprice.Formulation(
            functools.partial(_decode, d, run.stop_flag),
            encode=lambda order: {d: d.of(order)},
            lp=lp,
            disable=(*self.unhelpful, "diving", "restricted-master"),
            options={**ROOT_ONLY, **options},
        )


def _decode(space: BinaryDistances, stop: Flag, point: cutprice.Point) -> Order | None:
    embedding = embed_point(space, point[space], stop)
    return embedding.nodes if embedding.verdict is Verdict.EMBEDDED else None
