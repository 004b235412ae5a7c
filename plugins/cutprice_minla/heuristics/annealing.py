"""Simulated annealing by heat-bath insertions: a node takes place p with weight exp(−cost/T)."""

from __future__ import annotations

import math

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Order
from cutprice_minla.heuristics.layout import Layout, insert, lay_out, price_insertions

NEAR = 12  # places to each side that a node looks at
FAR = 150  # and at every eighth step
COLD = 0.15


def anneal(
    graph: Graph,
    order: Order,
    rng: np.random.Generator,
    stop: Flag,
    sweeps: int = 100,
    heat: float = 2.0,
    sizes: Floats | None = None,
) -> Order:
    """Cool `order` from `heat`, in mean edge weights, moving each node `sweeps` times.

    The result may be worse than the start.
    """
    layout = lay_out(graph, order, sizes)
    unit = 1.0 if sizes is None else float(sizes.mean())
    _cool(layout, sweeps, heat * unit, COLD * unit, int(rng.integers(1 << 62)), stop)
    return layout.order


@cutprice.kernel(error_model="numpy")
def _cool(layout: Layout, sweeps: int, hot: float, cold: float, state: int, stop: Flag) -> None:
    n, position, changes = len(layout.order), layout.position, layout.changes
    for sweep in range(sweeps):
        temperature = hot * math.exp(math.log(cold / hot) * sweep / max(sweeps - 1, 1))
        for v in range(n):
            if stop[0]:
                return
            state = state * 6364136223846793005 + 1442695040888963407
            reach = NEAR if state >> 61 else FAR
            first, last = max(position[v] - reach, 0), min(position[v] + reach, n - 1)
            price_insertions(layout, v, first, last)
            least = 0.0
            for place in range(first, last + 1):
                least = min(least, changes[np.uint64(place)])
            total = 0.0
            for place in range(first, last + 1):
                # (1 − x/16)¹⁶ is near enough to exp(−x), and far cheaper.
                odds = max(1 - (changes[np.uint64(place)] - least) / (16 * temperature), 0.0)
                odds *= odds
                odds *= odds
                odds *= odds
                total += odds * odds
                changes[np.uint64(place)] = total
            draw = total * (state >> 30 & (1 << 30) - 1) / (1 << 30)
            while first < last and changes[first] <= draw:
                first += 1
            if first != position[v]:
                insert(layout, v, first)
