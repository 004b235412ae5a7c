"""Forbidden subgraphs (thesis, 2.1.3): of pairs whose lengths fit no order, one must differ.

Each structure is a tree. The embeddability test finds all lengths of its first link with which it
is impossible, and the inequality counts any of them: Σ over the tree of d ≤ its links − 1.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.cuts.patterns import Pattern, violated_copies
from cutprice_minla.distance.embedding import forbidden_lengths
from cutprice_minla.distance.spaces import BinaryDistances, even_rows

# The paths that leave the two ends of the first link, each as the lengths of its links.
Legs = tuple[tuple[int, ...], ...]
Tree = tuple[Legs, Legs]

_SHORT, _LONG = ((1,), (1,)), ((1, 1), (1, 1))
BRIDGES: dict[str, Tree] = {
    "3-bridge": (_SHORT, ((1,),)),
    "4-bridge": (_SHORT, _SHORT),
    "6-bridge": (_SHORT, _LONG),
    "8-bridge": (_LONG, _LONG),
}
# The first link starts one more path from the centre.
PATH_STARS: dict[str, Tree] = {
    "P12": (((1, 1), (2,)), ()),
    "P121": (((1, 2), (1, 2)), ((1,),)),
    "P13": (((1, 1, 1), (3,)), ()),
    "P123": (((1, 1, 1), (1, 3, 2, 1)), ((2, 1),)),
}


@functools.cache
def derive(tree: Tree, n: int) -> tuple[Ints, Ints, list[int]]:
    """The tree's links, the lengths of all but the first, and the lengths that it cannot have."""
    links, lengths = [(0, 1)], []
    for root, legs in enumerate(tree):
        for leg in legs:
            tip = root
            for length in leg:
                links.append((tip, len(links) + 1))
                lengths.append(length)
                tip = len(links)
    ends, others = np.array(links), np.array(lengths)
    return ends, others, forbidden_lengths(n, ends, others) if len(links) < n else []


class ForbiddenTrees(cutprice.Separator):
    """Lays each of its trees where the point comes closest to holding all of it."""

    problem = "minla"
    space = BinaryDistances
    max_cuts = 100
    trees: ClassVar[Sequence[Tree]]

    def separate(self, space: BinaryDistances, point: Floats) -> cutprice.Inequalities:
        return cutprice.Inequalities.of(self._rows(space, space.cube(point)))

    def _rows(self, space: BinaryDistances, cube: Floats) -> Iterator[cutprice.Inequalities]:
        for tree in self.trees:
            links, others, impossible = derive(tree, space.n)
            if not impossible or self.run.stop_flag[0]:
                continue
            # A link costs what it lacks of its length. The first link takes the unused layer 0.
            costs = 1 - cube[: others.max() + 1]
            costs[0] = 1 - cube[impossible].sum(axis=0)
            costs *= 1 - np.eye(space.n)
            pattern = Pattern(links, np.ones(len(links)), np.append(0, others), 1.0)
            ends = violated_copies(pattern, costs)[:, links]
            pairs = space.distances.index[ends[..., 0], ends[..., 1]]
            pairs = pairs[(pairs >= 0).all(axis=1)]
            first = space.coordinate(pairs[:, :1], impossible)
            rest = space.coordinate(pairs[:, 1:], others)
            yield even_rows(np.hstack([first, rest]), 1.0, upper=len(others))


class Bridges(ForbiddenTrees):
    """Bridge inequalities: the middles of two paths of unit steps cannot be close."""

    name = "bridge"
    trees = tuple(BRIDGES.values())


class PathStars(ForbiddenTrees):
    """Path-star inequalities: short paths from one node that would need the same position."""

    name = "path-star"
    trees = tuple(PATH_STARS.values())
