"""The DC algorithm for the ATSP (Goldengorin and Pardalos, 1.3), depth first and compiled.

A subproblem whose patched tour is not close enough to its assignment is split on a subtour with the
free arcs a1, ..., ak: child h excludes ah and includes those before it, so children are disjoint.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_atsp.assignment import Bytes, Floats, Ints, Paths, augment
from cutprice_atsp.patching import patch, proximity

MAX_DEPTH = 4096


class Stack(NamedTuple):
    """Open subproblems with their solved assignments, a row for each."""

    successor: Ints
    price: Floats
    included: Bytes  # the arc out of this city is fixed
    bound: Floats
    depth: Ints
    arc: Ints  # the arc that this subproblem excludes, besides trail[1:depth]
    trail: Ints  # the arcs excluded on the way to the subproblem in hand
    tour: Ints
    marks: Ints

    @classmethod
    def allocate(cls, n: int) -> Stack:
        rows = 2 * n + 1000
        return cls(
            successor=np.empty((rows, n), np.int64),
            price=np.empty((rows, n)),
            included=np.empty((rows, n), np.uint8),
            bound=np.empty(rows),
            depth=np.empty(rows, np.int64),
            arc=np.empty((rows, 2), np.int64),
            trail=np.empty((MAX_DEPTH + 1, 2), np.int64),
            tour=np.empty(n, np.int64),
            marks=np.empty(n, np.int64),
        )


@cutprice.kernel
def copy_row(stack: Stack, source: int, target: int) -> None:
    for i in range(len(stack.tour)):
        stack.successor[target, i] = stack.successor[source, i]
        stack.price[target, i] = stack.price[source, i]
        stack.included[target, i] = stack.included[source, i]
    stack.bound[target], stack.depth[target] = stack.bound[source], stack.depth[source]
    stack.arc[target, 0], stack.arc[target, 1] = stack.arc[source, 0], stack.arc[source, 1]


@cutprice.kernel
def free_arcs(successor: Ints, included: Bytes, first: int) -> int:
    """The number of arcs not yet included on the subtour through `first`."""
    count, i = 0, first
    while True:
        count += not included[i]
        i = successor[i]
        if i == first:
            return count


@cutprice.kernel
def descend(
    costs: Floats,
    allowed: Floats,
    stack: Stack,
    paths: Paths,
    epsilon: float,
    best: float,
    cutoff: float,
    best_tour: Ints,
    node_budget: int,
    stop: Bytes,
) -> tuple[int, int, float, float]:
    """Search below row 0, discarding what cannot beat `cutoff`, or the best tour by `epsilon`.

    `allowed` is `costs` with the excluded arcs at infinity, and is changed. Returns the number of
    rows left open, the nodes used, the best length (`best_tour` holds its successors if it is new)
    and the least bound of a discarded subproblem.
    """
    n = len(costs)
    parent, spare = len(stack.bound) - 1, len(stack.bound) - 2
    successor, price, included = (
        stack.successor[parent],
        stack.price[parent],
        stack.included[parent],
    )
    trail, tour = stack.trail, stack.tour
    rows, depth, nodes, discarded = 1, 0, 0, np.inf
    while 0 < rows < spare - n and nodes < node_budget and depth < MAX_DEPTH and not stop[0]:
        rows -= 1
        bound = stack.bound[rows]
        if bound >= min(cutoff, best - epsilon):
            discarded = min(discarded, bound)
            continue
        nodes += 1
        copy_row(stack, rows, parent)
        while depth and depth >= stack.depth[parent]:
            allowed[trail[depth, 0], trail[depth, 1]] = costs[trail[depth, 0], trail[depth, 1]]
            depth -= 1
        if stack.depth[parent]:
            depth += 1
            trail[depth, 0], trail[depth, 1] = stack.arc[parent, 0], stack.arc[parent, 1]
            allowed[trail[depth, 0], trail[depth, 1]] = np.inf

        for i in range(n):
            tour[i] = successor[i]
        patch(costs, tour, stack.marks)
        distance, city = proximity(costs, successor, price, tour)
        if bound + distance < best:
            length = 0.0  # afresh, as huge costs can swamp the distance
            for i in range(n):
                length += costs[i, tour[i]]
            if length < best:
                best = length
                for i in range(n):
                    best_tour[i] = tour[i]
        if city < 0 or bound >= min(cutoff, best - epsilon):
            discarded = min(discarded, bound)
            continue

        children = free_arcs(successor, included, city)
        if free_arcs(successor, included, tour[city]) < children:
            city = tour[city]
            children = free_arcs(successor, included, city)
        first = rows
        for _ in range(children):
            while included[city]:
                city = successor[city]
            if stop[0]:  # the parent, with the arcs included so far, stands for the other children
                copy_row(stack, parent, rows)
                rows += 1
                break
            head = successor[city]
            copy_row(stack, parent, spare)
            child = stack.successor[spare]
            base = bound - (costs[city, head] - price[head])
            child[city], allowed[city, head] = -1, np.inf
            limit = min(cutoff, best - epsilon) - base
            length = augment(allowed, child, stack.price[spare], included, city, limit, paths)
            allowed[city, head], included[city] = costs[city, head], 1
            if length > limit or length == np.inf:
                discarded = min(discarded, max(bound, base + length))
                continue
            stack.bound[spare] = 0.0
            for i in range(n):
                stack.bound[spare] += costs[i, child[i]]
            stack.depth[spare], stack.arc[spare, 0], stack.arc[spare, 1] = depth + 1, city, head
            row = rows
            while row > first and stack.bound[row - 1] < stack.bound[spare]:
                copy_row(stack, row - 1, row)
                row -= 1
            copy_row(stack, spare, row)
            rows += 1
    return rows, nodes, best, discarded
