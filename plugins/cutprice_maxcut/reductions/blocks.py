"""Blocks, the biconnected components. Their cuts are independent, as each can be mirrored."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Flag, Floats, Ints, Side
from cutprice_maxcut.reductions.step import Step


class Blocks(NamedTuple):
    """A graph in which every block has its own nodes: `starts[b]` up to `starts[b + 1]`."""

    step: Step
    starts: Ints

    def graphs(self) -> list[Graph]:
        whole, starts = self.step.graph, self.starts.tolist()
        bounds = np.searchsorted(whole.edges[:, 0], starts).tolist()
        return [
            Graph.from_edges(last - first, whole.edges[low:high] - first, whole.weights[low:high])
            for first, last, low, high in zip(starts, starts[1:], bounds, bounds[1:], strict=False)
        ]


def split_blocks(graph: Graph) -> Blocks | None:
    """Give each block its own copy of shared nodes, and drop isolated ones. None for one block."""
    n = graph.n
    origin, starts = np.empty(2 * n, dtype=np.int64), np.zeros(n + 1, dtype=np.int64)
    work = np.full((7, n), -1)
    count = _find_blocks(*graph.adjacency[:2], origin, starts, work)
    if count == 1 and starts[1] == n:
        return None
    starts = starts[: count + 1]
    origin = origin[: starts[-1]]
    # An edge lies in the block of the end that the search met later.
    discovered, copy, block = work[0], work[1], work[2]
    u, v = graph.edges.T
    later, earlier = np.where(discovered[u] > discovered[v], [u, v], [v, u])
    other = np.where(block[earlier] == block[later], copy[earlier], starts[block[later]])
    apart = Graph.from_edges(len(origin), np.column_stack([copy[later], other]), graph.weights)

    def lift(side: Side) -> Side:
        whole = np.zeros(n, dtype=np.bool_)
        _join(origin, starts, np.array(side, dtype=np.bool_), whole)
        return whole

    return Blocks(Step(apart, 0.0, lift), starts)


def solve_small_blocks(graph: Graph, starts: Ints, largest: int, stop: Flag) -> Step:
    """Remove the blocks of at most `largest` nodes, whose cuts are enumerated."""
    best, solved = np.zeros(graph.n, dtype=np.bool_), np.zeros(graph.n, dtype=np.bool_)
    indptr, neighbours, edge_ids = graph.adjacency
    row = np.empty(largest)
    _enumerate(indptr, neighbours, graph.weights[edge_ids], starts, row, best, solved, stop)
    u, v = graph.edges.T
    left = ~solved[u]
    edges = (np.cumsum(~solved) - 1)[graph.edges[left]]
    rest = Graph.from_edges(int((~solved).sum()), edges, graph.weights[left])

    def lift(side: Side) -> Side:
        whole = best.copy()
        whole[~solved] = side
        return whole

    return Step(rest, float(graph.weights[best[u] != best[v]].sum()), lift)


@cutprice.kernel
def _find_blocks(indptr: Ints, neighbours: Ints, origin: Ints, starts: Ints, work: Ints) -> int:
    """Hopcroft and Tarjan's search. A block lists first the node that it hangs from."""
    discovered, copy, block = work[0], work[1], work[2]
    low, cursor, path, waiting = work[3], work[4], work[5], work[6]
    count = clock = pending = 0
    for root in range(len(discovered)):
        depth, path[0] = 0, root
        while depth >= 0 and (depth or discovered[root] < 0 or cursor[root] < indptr[root + 1]):
            node = path[depth]
            if discovered[node] < 0:
                discovered[node] = low[node] = clock
                cursor[node], waiting[pending] = indptr[node], node
                clock, pending = clock + 1, pending + 1
            elif cursor[node] < indptr[node + 1]:
                other = neighbours[cursor[node]]
                cursor[node] += 1
                if discovered[other] < 0:
                    depth += 1
                    path[depth] = other
                else:
                    low[node] = min(low[node], discovered[other])
            else:
                depth -= 1
                above = path[depth]
                low[above] = min(low[above], low[node])
                if low[node] >= discovered[above]:
                    at, member = starts[count], above
                    origin[at] = above
                    while member != node:
                        at, pending = at + 1, pending - 1
                        member = waiting[pending]
                        origin[at], copy[member], block[member] = member, at, count
                    count += 1
                    starts[count] = at + 1
    return count


@cutprice.kernel
def _join(origin: Ints, starts: Ints, side: Side, whole: Side) -> None:
    for block in range(len(starts) - 2, -1, -1):
        mirrored = side[starts[block]] != whole[origin[starts[block]]]
        for copy in range(starts[block], starts[block + 1]):
            whole[origin[copy]] = side[copy] != mirrored


@cutprice.kernel
def _enumerate(
    indptr: Ints,
    neighbours: Ints,
    weights: Floats,
    starts: Ints,
    row: Floats,
    best: Side,
    solved: Side,
    stop: Flag,
) -> None:
    """Tabulate the cuts of each small block, node by node.

    Only cut edges are ever added up, so a huge weight on another edge costs no precision.
    """
    for block in range(len(starts) - 1):
        first, size = starts[block], starts[block + 1] - starts[block]
        if size > len(row) or stop[0]:
            continue
        subsets = 1 << (size - 1)  # the last node stays outside
        value, towards = np.empty(subsets, np.float64), np.empty(subsets, np.float64)
        value[0] = towards[0] = 0.0
        for node in range(size):
            for other in range(size):
                row[other] = 0.0
            for entry in range(indptr[first + node], indptr[first + node + 1]):
                row[neighbours[entry] - first] = weights[entry]
            for other in range(node):
                for subset in range(1 << other):
                    towards[subset + (1 << other)] = towards[subset] + row[other]
            for subset in range(1 << node):
                if node < size - 1:
                    value[subset + (1 << node)] = value[subset] + towards[(1 << node) - 1 - subset]
                value[subset] += towards[subset]
        winner = 0
        for subset in range(subsets):
            if value[subset] > value[winner]:
                winner = subset
        for node in range(size):
            best[first + node], solved[first + node] = (winner >> node) & 1, True
