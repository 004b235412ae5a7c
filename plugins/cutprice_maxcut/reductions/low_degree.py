"""Removing nodes of degree at most 3.

Such a node's best contribution depends only on which of its neighbours is apart from the other
two, if any. With weights w_i towards them, the constant max(0, Σ w) and a triangle give the same
four values. Its edge ij has the sign of −w_i w_j, and the size (|w_i| + |w_j| − |w_k|) / 2, held
between 0 and the smaller of |w_i| and |w_j|.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.reductions.step import Step


def remove_low_degrees(graph: Graph) -> Step | None:
    """Remove edges of weight 0, and nodes of degree at most 3 until none is left."""
    n, m = graph.n, graph.m
    if graph.weights.all() and np.bincount(graph.edges.ravel(), minlength=n).min(initial=4) > 3:
        return None
    capacity = m + 3 * n
    ends, weights = np.zeros(2 * capacity, dtype=np.int64), np.zeros(capacity)
    ends[: 2 * m], weights[:m] = graph.edges.ravel(), graph.weights
    # Per removed node: itself and up to three neighbours, and the weights towards those.
    stars, pulls = np.full((n, 4), -1), np.zeros((n, 3))
    lists = np.full(n, -1), np.empty(2 * capacity, dtype=np.int64), np.zeros(n, dtype=np.int64)
    table = np.full(2 * capacity + 1, -1)
    count, offset = _peel(m, ends, weights, *lists, table, np.zeros(n, np.bool_), stars, pulls)
    stars, pulls = stars[:count].copy(), pulls[:count].copy()

    kept = np.ones(n, dtype=np.bool_)
    kept[stars[:, 0]] = False
    alive = weights != 0
    edges = (np.cumsum(kept) - 1)[ends.reshape(-1, 2)[alive]]

    def lift(side: Side) -> Side:
        whole = np.zeros(n, dtype=np.bool_)
        whole[kept] = side
        _restore(stars, pulls, whole)
        return whole

    return Step(Graph.from_edges(n - count, edges, weights[alive]), offset, lift)


@cutprice.kernel
def _add_edge(
    u: int,
    v: int,
    weight: float,
    used: int,
    ends: Ints,
    weights: Floats,
    head: Ints,
    link: Ints,
    degree: Ints,
    table: Ints,
) -> int:
    """Add weight between two nodes, on a new edge if need be. Returns the number of edges."""
    u, v = min(u, v), max(u, v)
    slot = (((u * len(head) + v) * 0x2545F4914F6CDD1D) >> 20) % len(table)
    while table[slot] >= 0 and (ends[2 * table[slot]] != u or ends[2 * table[slot] + 1] != v):
        slot = (slot + 1) % len(table)
    if table[slot] < 0:
        table[slot], ends[2 * used], ends[2 * used + 1], weights[used] = used, u, v, 0.0
        link[2 * used], link[2 * used + 1] = head[u], head[v]
        head[u], head[v] = 2 * used, 2 * used + 1
        used += 1
    before = weights[table[slot]]
    weights[table[slot]] = before + weight
    change = int(before + weight != 0) - int(before != 0)
    degree[u] += change
    degree[v] += change
    return used


@cutprice.kernel
def _peel(
    m: int,
    ends: Ints,
    weights: Floats,
    head: Ints,
    link: Ints,
    degree: Ints,
    table: Ints,
    removed: Side,
    stars: Ints,
    pulls: Floats,
) -> tuple[int, float]:
    n, used = len(head), m - m
    for edge in range(m):
        u, v = ends[2 * edge], ends[2 * edge + 1]
        used = _add_edge(u, v, weights[edge], used, ends, weights, head, link, degree, table)
    count, offset = 0, 0.0
    # First every node is looked at, then the neighbours of each removed one.
    for turn in range(4 * n):
        if turn >= n + 3 * count:
            break
        node = turn if turn < n else stars[(turn - n) // 3, 1 + (turn - n) % 3]
        if node < 0 or removed[node] or degree[node] > 3:
            continue
        star, pull = stars[count], pulls[count]
        star[0], removed[node], count = node, True, count + 1
        arc, found = head[node], 0
        while arc >= 0:
            if weights[arc >> 1] != 0:
                star[found + 1], pull[found] = ends[arc ^ 1], weights[arc >> 1]
                degree[ends[arc ^ 1]] -= 1
                weights[arc >> 1], found = 0.0, found + 1
            arc = link[arc]
        offset += max(0.0, pull[0] + pull[1] + pull[2])
        for i in range(found):
            for j in range(i + 1, found):
                low, high = min(abs(pull[i]), abs(pull[j])), max(abs(pull[i]), abs(pull[j]))
                size = min(max((high - abs(pull[3 - i - j]) + low) / 2, 0.0), low)
                weight = -size if (pull[i] > 0) == (pull[j] > 0) else size
                u, v = star[i + 1], star[j + 1]
                used = _add_edge(u, v, weight, used, ends, weights, head, link, degree, table)
    return count, offset


@cutprice.kernel
def _restore(stars: Ints, pulls: Floats, side: Side) -> None:
    for index in range(len(stars) - 1, -1, -1):
        gain = 0.0
        for at in range(3):
            if stars[index, at + 1] >= 0:
                gain += -pulls[index, at] if side[stars[index, at + 1]] else pulls[index, at]
        side[stars[index, 0]] = gain > 0
