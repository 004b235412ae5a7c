"""Finding violated copies of a small graph: the one search behind every family with a shape.

A pattern states that Σ weight(link) · cost(link's pair of nodes) ≥ bound wherever it is laid on
distinct nodes. The cheapest copy is a small quadratic assignment problem, solved here by greedy
construction and exchanges from several starts at each node.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.spaces import TOLERANCE

_MIN_GAIN = 1e-9
_STARTS_PER_NODE = 6


@dataclass(frozen=True, eq=False)
class Pattern:
    """Links among nodes 0, 1, ...; each node but 0 is linked to an earlier one.

    `layers` says from which matrix of costs each link takes its cost.
    """

    links: Ints
    weights: Floats
    layers: Ints
    bound: float

    @property
    def size(self) -> int:
        return int(self.links.max()) + 1


def violated_copies(pattern: Pattern, costs: Floats, node_costs: Floats | None = None) -> Ints:
    """Return copies that cost less than the bound, one per row, as the nodes that they use.

    `costs[layer]` is symmetric with a zero diagonal. `node_costs[a, u]` is charged for laying the
    pattern's node a on u. Copies of equal cost on the same nodes are taken for one.
    """
    size, n = pattern.size, costs.shape[1]
    if size > n:
        return np.empty((0, size), np.int64)
    weight, layer = np.zeros((size, size)), np.zeros((size, size), np.int64)
    tails, heads = pattern.links.T
    weight[tails, heads] = weight[heads, tails] = pattern.weights
    layer[tails, heads] = layer[heads, tails] = pattern.layers
    first_link = weight[0, 1] * costs[layer[0, 1]]
    np.fill_diagonal(first_link, np.inf)
    seconds = np.argsort(first_link, axis=1, kind="stable")[:, : min(_STARTS_PER_NODE, n - 1)]
    copies = np.empty((seconds.size, size), np.int64)
    copies[:, 0], copies[:, 1] = np.repeat(np.arange(n), seconds.shape[1]), seconds.ravel()
    node_costs = np.zeros((size, n)) if node_costs is None else node_costs
    _complete_copies(weight, layer, costs, node_costs, copies)
    totals = costs[pattern.layers, copies[:, tails], copies[:, heads]] @ pattern.weights
    totals += node_costs[np.arange(size), copies].sum(axis=1)
    violated = np.flatnonzero(totals < pattern.bound - TOLERANCE)
    keys = np.column_stack([np.sort(copies[violated], axis=1), totals[violated].round(9)])
    distinct = {key.tobytes(): row for key, row in zip(keys, violated, strict=True)}
    return copies[list(distinct.values())]


@cutprice.kernel
def _complete_copies(
    weight: Floats, layer: Ints, costs: Floats, node_costs: Floats, copies: Ints
) -> None:
    """Extend each copy from its first two nodes, then improve it. Its first node stays."""
    size, n = node_costs.shape
    # price[a, u]: what the pattern's node a would cost on u, with the others where they are.
    price = np.empty((size, n))
    holder = np.empty(n, np.int64)
    for start in range(len(copies)):
        copy = copies[start]
        for u in range(n):
            holder[u] = -1
            for a in range(size):
                price[a, u] = node_costs[a, u]
        for a in range(size):
            if a >= 2:
                cheapest = np.inf
                for u in range(n):
                    if holder[u] < 0 and price[a, u] < cheapest:
                        cheapest = price[a, u]
                        copy[a] = u
            holder[copy[a]] = a
            _charge(price, weight, layer, costs, a, copy[a], 1.0)
        while True:
            best_gain, mover, target = _MIN_GAIN, -1, -1
            for a in range(1, size):
                here = copy[a]
                for u in range(n):
                    b = holder[u]
                    gain = price[a, here] - price[a, u]
                    if b > a:
                        gain += price[b, u] - price[b, here]
                        gain -= 2 * weight[a, b] * costs[layer[a, b], here, u]
                    if (b < 0 or b > a) and gain > best_gain:
                        best_gain, mover, target = gain, a, u
            if mover < 0:
                break
            here, other = copy[mover], holder[target]
            _charge(price, weight, layer, costs, mover, here, -1.0)
            _charge(price, weight, layer, costs, mover, target, 1.0)
            copy[mover], holder[target], holder[here] = target, mover, other
            if other >= 0:
                _charge(price, weight, layer, costs, other, target, -1.0)
                _charge(price, weight, layer, costs, other, here, 1.0)
                copy[other] = here


@cutprice.kernel
def _charge(
    price: Floats, weight: Floats, layer: Ints, costs: Floats, a: int, node: int, sign: float
) -> None:
    for b in range(len(price)):
        factor = sign * weight[a, b]
        if factor != 0:
            row = costs[layer[a, b], node]
            for u in range(len(row)):
                price[b, u] += factor * row[u]
