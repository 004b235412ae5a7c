"""The optimal arrangement of a tree with equal weights.

The recursion is Shiloach's (1979), as corrected by Esteban and Ferrer-i-Cancho (2017). An anchored
tree also pays for each node to the right of its root; a free tree is rooted at its centroid. With
the root's subtrees T₀, T₁, … by falling size, an optimal order either has T₀ at one end, or has
T₁, T₃, … on the left and …, T₄, T₂ on the right of the rest.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Flag, Order, cost, sparse_weights


class _Arrangement(NamedTuple):
    """One node, or the arrangements of parts from left to right, each perhaps mirrored."""

    cost: int
    parts: int | Sequence[tuple[_Arrangement, bool]]


@dataclass(slots=True, eq=False)
class _Tree:
    """A root's largest subtree, and the tree without it. Subproblems share these links."""

    root: int
    size: int = 1
    split: tuple[_Tree, _Tree] | None = None
    anchored: _Arrangement | None = None

    def joined(self, subtree: _Tree) -> _Tree:
        """This tree with one more subtree at its root."""
        larger, tree = [], self
        while tree.split and tree.split[0].size > subtree.size:
            largest, tree = tree.split
            larger.append(largest)
        for part in (subtree, *reversed(larger)):
            tree = _Tree(self.root, tree.size + part.size, (part, tree))
        return tree

    def splits(self) -> Iterator[tuple[_Tree, _Tree]]:
        """Each subtree by falling size, with what is left without it and those before."""
        tree = self
        while tree.split:
            yield tree.split
            tree = tree.split[1]

    def at_centroid(self) -> _Tree:
        tree = self
        while tree.split and 2 * tree.split[0].size > tree.size:
            tree = tree.split[0].joined(tree.split[1])
        return tree


# A call yields the trees that it needs arranged, each anchored or not. Paths are too deep for
# Python's own stack.
_Call = Generator[tuple[_Tree, bool], _Arrangement, _Arrangement]


def tree_order(graph: Graph, stop: Flag) -> Order | None:
    """An optimal order; None if the graph is no tree with equal weights, or if `stop` is set."""
    if not 0 < graph.m == graph.n - 1 or np.ptp(graph.weights) or not (tree := _rooted(graph)):
        return None
    calls, answer = [_arrange(tree, False)], None
    while not stop[0]:
        try:
            request = next(calls[-1]) if answer is None else calls[-1].send(answer)
        except StopIteration as returned:
            calls.pop()
            answer = returned.value
            if not calls:
                return np.fromiter(_nodes(returned.value), np.int64, graph.n)
        else:
            calls.append(_arrange(*request))
            answer = None
    return None


def tree_bound(graph: Graph, stop: Flag) -> float:
    """The optimum of a tree with equal weights, and 0 for other graphs."""
    order = tree_order(graph, stop)
    return 0.0 if order is None else cost(graph, order)


def _rooted(graph: Graph) -> _Tree | None:
    from scipy.sparse.csgraph import breadth_first_order

    reached, parents = (part.tolist() for part in breadth_first_order(sparse_weights(graph), 0))
    if len(reached) < graph.n:
        return None
    subtrees: dict[int, list[_Tree]] = {}
    for node in reversed(reached):
        tree = _Tree(node)
        for subtree in sorted(subtrees.pop(node, ()), key=lambda subtree: subtree.size):
            tree = tree.joined(subtree)
        subtrees.setdefault(parents[node], []).append(tree)
    return tree


def _arrange(tree: _Tree, anchored: bool) -> _Call:
    tree = tree if anchored else tree.at_centroid()
    if not tree.split:
        return _Arrangement(0, tree.root)
    largest, rest = tree.split
    left = largest.anchored or (yield largest, True)
    if anchored:
        right = yield rest, False
        best = _Arrangement(left.cost + right.cost + rest.size, ((left, False), (right, False)))
    else:
        right = rest.anchored or (yield rest, True)
        best = _Arrangement(left.cost + right.cost + 1, ((left, False), (right, True)))
    if count := _outer_count(largest, rest, anchored):
        outer, remainders = zip(*islice(rest.splits(), count), strict=True)
        other = yield from _around(remainders[-1].joined(largest), outer)
        best = other if other.cost < best.cost else best
    if anchored:
        tree.anchored = best
    return best


def _outer_count(largest: _Tree, rest: _Tree, anchored: bool) -> int:
    """The last q with |T_q| > ⌊|T₀|/2⌋ + ⌊z/2⌋ + 2, where z nodes lie outside T₀ to T_q; or 0.

    It is odd just if the tree is anchored, so that as many edges leave the root to either side.
    """
    count, least = 0, largest.size // 2 + 2
    for q, (subtree, remainder) in enumerate(rest.splits(), 1):
        if subtree.size <= least:
            break
        if q % 2 == anchored and subtree.size > least + remainder.size // 2:
            count = q
    return count


def _around(centre: _Tree, outer: Sequence[_Tree]) -> _Call:
    """The `outer` subtrees by turns at the left and the right end, and `centre` between them."""
    middle = yield centre, False
    sides: tuple[list[tuple[_Arrangement, bool]], ...] = [], []
    total = middle.cost + (len(outer) + 1) // 2 * (centre.size - 1) + len(outer)
    for index, subtree in enumerate(outer):
        part, on_right = subtree.anchored or (yield subtree, True), index % 2 == 1
        # The edges to the subtrees further out pass over this one, and so does the anchor.
        passing = index // 2 + (on_right and len(outer) % 2)
        total += part.cost + passing * subtree.size
        sides[on_right].append((part, on_right))
    return _Arrangement(total, [*sides[0], (middle, False), *reversed(sides[1])])


def _nodes(whole: _Arrangement) -> Iterator[int]:
    pending = [(whole, False)]
    while pending:
        (_, parts), mirrored = pending.pop()
        if isinstance(parts, int):
            yield parts
        else:
            last_first = parts if mirrored else reversed(parts)
            pending += [(part, turned != mirrored) for part, turned in last_first]
