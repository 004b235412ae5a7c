"""The `.gra` files of J. Petit's test suite for linear arrangement."""

from __future__ import annotations

import numpy as np

from cutprice import Reader
from cutprice.io import Source
from cutprice_graphs.formats.base import MAX_NODES
from cutprice_graphs.graph import Graph


class Gra(Reader):
    """Petit's .gra: n, m, the degrees, the 0-based adjacency lists, -1, the offsets."""

    name = "gra"
    reads = "graph"
    by_shape = True

    def detect(self, source: Source) -> float:
        head = source.head().from_first_numbers()
        return 0.7 if len(head) >= 2 and (head.widths[:2] == 1).all() else 0.0

    def read(self, source: Source) -> Graph:
        tokens = source.tokens(skip_titles=True)
        n = tokens.integer("the number of nodes", 1, MAX_NODES)
        m = tokens.integer("the number of edges", 0)
        degrees = tokens.integers(n, "a degree", 0, n - 1)
        if degrees.sum() != 2 * m:
            cause = f"the degrees add up to {degrees.sum()}, which is not twice {m} edges"
            raise source.error(cause, tokens.line)
        heads = tokens.integers(2 * m, "a neighbour", 0, n - 1)
        tails = np.repeat(np.arange(n), degrees)
        arcs = tails * n + heads
        first_listing = np.zeros(2 * m, dtype=bool)
        first_listing[np.unique(arcs, return_index=True)[1]] = True
        for wrong, fault in (
            (tails == heads, "itself"),
            (~first_listing, "node {} twice"),
            (~np.isin(heads * n + tails, arcs), "node {}, which does not list it in turn"),
        ):
            if wrong.any():
                at = int(wrong.argmax())
                cause = f"node {tails[at]} lists {fault.format(heads[at])}"
                raise source.error(cause, tokens.line_ahead(at - 2 * m))
        if tokens.integer("the -1 after the adjacency lists") != -1:
            raise source.error("expected -1 after the adjacency lists", tokens.line)
        if (
            tokens.remaining
            and (tokens.integers(n + 1, "an offset") != [0, *degrees.cumsum()]).any()
        ):
            raise source.error("the offsets disagree with the degrees", tokens.line)
        tokens.finish("the offsets")
        return Graph.from_edges(n, np.column_stack((tails, heads)), labels=range(n))
