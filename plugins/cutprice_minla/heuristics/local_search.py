"""Local search: insertion, reversal, local enumeration, 2-exchange and Kernighan-Lin chains.

Each kernel makes one pass over the order and returns what it gained.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Floats, Ints, Order
from cutprice_minla.heuristics.layout import Layout, insert, lay_out, price_insertions
from cutprice_minla.subsets.table import tabulate

LEAST_GAIN = 1e-7  # in mean edge weights
REACH = 400  # the longest move, which keeps a pass linear on large graphs
WINDOW = 6
CHAIN_WINDOW = 24
WORK = 200_000  # passes times the size of the graph


def improve(graph: Graph, order: Order, stop: Flag, chains: bool = True) -> Order:
    """A local optimum reached from `order`; large graphs get a few passes only.

    `chains` adds Kernighan-Lin.
    """
    layout = lay_out(graph, order)
    window, ranks = np.zeros((WINDOW, WINDOW)), np.zeros(WINDOW, dtype=np.int64)
    pull, cuts, least = np.zeros(WINDOW), np.zeros(1 << WINDOW), np.zeros(1 << WINDOW)
    trail, locked = np.zeros((CHAIN_WINDOW, 2), dtype=np.int64), np.zeros(graph.n, dtype=np.int64)
    for _ in range(max(WORK // (graph.n + graph.m + 1), 1)):
        gained = (
            insertion(layout, stop)
            + reversal(layout, stop)
            + enumeration(layout, window, pull, cuts, least, ranks, stop)
        )
        gained = gained or two_exchange(layout, stop)
        if chains:
            gained = gained or kernighan_lin(layout, False, trail, locked, stop)
            gained = gained or kernighan_lin(layout, True, trail, locked, stop)
        if not gained:
            break
    return layout.order


@cutprice.kernel
def insertion(layout: Layout, stop: Flag) -> float:
    n, gained = len(layout.order), 0.0
    for v in range(n):
        if stop[0]:
            break
        best = layout.position[v]
        first, last = max(best - REACH, 0), min(best + REACH, n - 1)
        price_insertions(layout, v, first, last)
        for place in range(first, last + 1):
            if layout.changes[place] < layout.changes[best] - LEAST_GAIN:
                best = place
        gained -= layout.changes[best]
        insert(layout, v, best)
    return gained


@cutprice.kernel
def reversal(layout: Layout, stop: Flag) -> float:
    """Mirror stretches. Only edges that leave a stretch change their length."""
    indptr, neighbours, weights, _, order, position, balance, _, _ = layout
    n, gained = len(order), 0.0
    for first in range(n):
        if stop[0]:
            break
        # Over the stretch: the balance of the leaving edges, and the same weighted by place.
        outward = moment = 0.0
        best, best_last = -LEAST_GAIN, first
        for last in range(first, min(first + REACH, n)):
            v = order[last]
            outward += balance[v]
            moment += balance[v] * (last - first)
            for arc in range(indptr[v], indptr[v + 1]):
                if first <= position[neighbours[arc]] < last:
                    moment += weights[arc] * (last - position[neighbours[arc]])
            change = 2 * moment - (last - first) * outward
            if change < best:
                best, best_last = change, last
        if best_last > first:
            gained -= best
            for place in range(best_last, first, -1):
                insert(layout, order[first], place)
    return gained


@cutprice.kernel
def enumeration(
    layout: Layout,
    window: Floats,
    pull: Floats,
    cuts: Floats,
    least: Floats,
    ranks: Ints,
    stop: Flag,
) -> float:
    """Give each few successive nodes their best order."""
    indptr, neighbours, weights, _, order, position, _, _, _ = layout
    size, gained = min(len(order), len(window)), 0.0
    for first in range(len(order) - size + 1):
        if stop[0]:
            break
        present = 0.0
        for i in range(size):
            v = order[first + i]
            pull[i] = 0.0
            for j in range(size):
                window[i, j] = 0.0
            for arc in range(indptr[v], indptr[v + 1]):
                j = position[neighbours[arc]] - first
                if 0 <= j < size:
                    window[i, j] = weights[arc]
                    present += weights[arc] * max(j - i, 0)
                else:
                    pull[i] += weights[arc] if j > 0 else -weights[arc]
            present += pull[i] * (size - 1 - i)
        gain = present - tabulate(window, size, pull, cuts, least, ranks)
        if gain > LEAST_GAIN:
            gained += gain
            for i in range(size):
                ranks[i] = order[first + ranks[i]]
            for i in range(size):
                insert(layout, ranks[i], first + i)
    return gained


@cutprice.kernel
def _price_exchange(layout: Layout, p: int, q: int) -> float:
    indptr, neighbours, weights, _, order, position, _, _, _ = layout
    change = 0.0
    for _side in range(2):
        for arc in range(indptr[order[p]], indptr[order[p] + 1]):
            other = position[neighbours[arc]]
            if other != q:
                change += weights[arc] * (abs(other - q) - abs(other - p))
        p, q = q, p
    return change


@cutprice.kernel
def _move(layout: Layout, p: int, q: int, exchange: bool) -> None:
    """Take the node at p to q, and for an exchange the node at q to p."""
    other = layout.order[q]
    insert(layout, layout.order[p], q)
    if exchange:
        insert(layout, other, p)


@cutprice.kernel
def two_exchange(layout: Layout, stop: Flag) -> float:
    n, gained = len(layout.order), 0.0
    for p in range(n):
        if stop[0]:
            break
        best, partner = -LEAST_GAIN, p
        for q in range(p + 1, min(p + REACH, n)):
            change = _price_exchange(layout, p, q)
            if change < best:
                best, partner = change, q
        if partner != p:
            gained -= best
            _move(layout, p, partner, partner != p)
    return gained


@cutprice.kernel
def kernighan_lin(layout: Layout, exchange: bool, trail: Ints, locked: Ints, stop: Flag) -> float:
    """In each window, chain the best moves of unmoved nodes, good or bad; keep the best start."""
    order, n, gained = layout.order, len(layout.order), 0.0
    for first in range(0, max(n - len(trail) // 2, 1), len(trail) // 2):
        if stop[0]:
            break
        end = min(first + len(trail), n)
        for p in range(first, end):
            locked[order[p]] = 0
        total, best_total, kept, steps = 0.0, 0.0, 0, 0
        while steps < (end - first) // 2:
            best = np.inf
            for p in range(first, end):
                if locked[order[p]]:
                    continue
                if not exchange:
                    price_insertions(layout, order[p], first, end - 1)
                for q in range(p + 1 if exchange else first, end):
                    if q != p and not locked[order[q]]:
                        change = _price_exchange(layout, p, q) if exchange else layout.changes[q]
                        if change < best:
                            best, trail[steps, 0], trail[steps, 1] = change, p, q
            if best == np.inf:
                break
            p, q = trail[steps, 0], trail[steps, 1]
            locked[order[p]] = 1
            locked[order[q]] = exchange
            _move(layout, p, q, exchange)
            total += best
            steps += 1
            if total < best_total - LEAST_GAIN:
                best_total, kept = total, steps
        for step in range(steps - 1, kept - 1, -1):
            _move(layout, trail[step, 1], trail[step, 0], exchange)
        gained -= best_total
    return gained
