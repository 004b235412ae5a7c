"""The split into connected components, which an optimal order places one after the other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Order, positions, sparse_weights
from cutprice_minla.subsets.table import optimal_order

# A solve of its own for each of many tiny components would cost far more than their tables.
MANY, TINY = 16, 10


class Components(cutprice.Reduction):
    """Drop the edges of weight 0, and arrange each connected component apart."""

    name = "components"
    problem = "minla"

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        from scipy.sparse.csgraph import connected_components

        heavy = instance.weights > 0
        if instance.n < 3:
            return None
        graph = instance
        if not heavy.all():
            graph = Graph(instance.labels, instance.edges[heavy], instance.weights[heavy])
        count, component = connected_components(sparse_weights(graph), directed=False)
        if count == 1 and graph is instance:
            return None

        grouped, sizes = np.argsort(component, kind="stable"), np.bincount(component)
        starts = np.append(0, sizes.cumsum())
        ends = positions(grouped)[graph.edges]
        by_first = np.argsort(ends[:, 0], kind="stable")
        ends, weights = ends[by_first], graph.weights[by_first]
        first_edges = np.searchsorted(ends[:, 0], starts)
        offset = float(weights[np.repeat(sizes == 2, np.diff(first_edges))].sum())
        larger = np.flatnonzero(sizes > 2).tolist()
        parts, spans = [], []
        for index in larger:
            if self.run.stopped:
                return None
            span, edges = (slice(*at[index : index + 2]) for at in (starts, first_edges))
            size, pairs = int(sizes[index]), ends[edges] - span.start
            if size <= TINY and len(larger) > MANY:
                matrix = np.zeros((size, size))
                matrix[pairs[:, 0], pairs[:, 1]] = weights[edges]
                least, order = optimal_order(matrix + matrix.T)
                offset, grouped[span] = offset + least, grouped[span][order]
            else:
                parts.append(Graph(tuple(range(size)), pairs, weights[edges]))
                spans.append(span)

        def lift(orders: Sequence[Order]) -> Order:
            whole = grouped.copy()
            for span, order in zip(spans, orders, strict=True):
                whole[span] = grouped[span][order]
            return whole

        return cutprice.Reduced(parts, lift, offset)
