"""Sets of nodes that arcs of a weight below 1 leave, by maximum flows from and to one node."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_subtours.light_cuts import TOLERANCE
from cutprice_subtours.spaces import Bools, Connected, Floats

UNIT = 2**29  # SciPy's capacities are 32-bit integers, and two opposite arcs share a residual


def light_directed_cuts(space: Connected, weights: Floats, run: cutprice.Run) -> Iterator[Bools]:
    """Sets that hold the space's root, if it has one; none only if there is no such set."""
    from scipy.sparse import csgraph, csr_array

    n, root = space.n, space.root or 0
    used = (weights > 0) & (space.tails != space.heads)
    ends = (space.tails[used].astype(np.int32), space.heads[used].astype(np.int32))
    arcs = csr_array((weights[used], ends), (n, n))
    arcs.data = np.ceil(UNIT * arcs.data.clip(max=1)).astype(np.int32)
    for backwards in (False, True) if space.root is None else (False,):
        network = arcs.T.tocsr() if backwards else arcs
        # Whole arcs lead to nodes that no light cut parts from the root.
        settled = _reached(network >= UNIT, root)
        for sink in range(n):
            if settled[sink] or run.stopped:
                continue
            found = csgraph.maximum_flow(network, root, sink)
            if found.flow_value < UNIT * (1 - TOLERANCE):
                # The least side of the sink, so that other sinks give other cuts.
                side = _reached((network - found.flow > 0).T, sink)
                settled |= side
                yield side if backwards else ~side


def _reached(arcs: object, source: int) -> Bools:
    from scipy.sparse import csgraph

    return np.isfinite(csgraph.dijkstra(arcs, indices=source, unweighted=True))
