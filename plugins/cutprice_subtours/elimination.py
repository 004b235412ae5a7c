"""The subtour constraints of Dantzig, Fulkerson and Johnson: x(δ(S)) ≥ times for each proper set S.

Under the degree equations that is x(E(S)) ≤ |S| − 1, for the edges or arcs E(S) within S.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_subtours.directed_cuts import light_directed_cuts
from cutprice_subtours.light_cuts import light_cuts
from cutprice_subtours.spaces import Connected, Floats, Routes

WHOLE = 1 - 1e-9


class Subtours(cutprice.ConstraintHandler):
    """Forbid each set of nodes that the point leaves too seldom."""

    name = "subtour-elimination"
    space = Connected

    def separate(self, space: Connected, point: Floats) -> Iterator[cutprice.Inequality]:
        n, tails, heads = space.n, space.tails, space.heads
        if isinstance(space, Routes):
            yield from _of_routes(space, point)
        elif space.directed:
            for nodes in light_directed_cuts(space, point / space.times, self.run):
                leaving = nodes[tails] & ~nodes[heads]
                yield cutprice.Inequality(np.flatnonzero(leaving), lower=space.times)
        else:
            shares = point / space.times
            for nodes in light_cuts(n, tails, heads, shares, merged=shares > WHOLE):
                crossing = nodes[tails] != nodes[heads]
                yield cutprice.Inequality(np.flatnonzero(crossing), lower=space.times)


def _of_routes(space: Routes, point: Floats) -> Iterator[cutprice.Inequality]:
    """The point enters each set as often as it leaves it, so directions do not matter."""
    tails, heads, depot = space.tails, space.heads, space.root
    # A set can take in a node that a whole edge joins to it, and its cut grows no heavier.
    merged = point > WHOLE
    if depot is not None:
        merged &= (tails != depot) & (heads != depot)
    for nodes in light_cuts(space.n, tails, heads, point / 2, merged):
        if depot is not None and nodes[depot]:
            crossing = nodes[tails] != nodes[heads]
            yield cutprice.Inequality(np.flatnonzero(crossing), lower=2)
        else:
            within = nodes[tails] & nodes[heads]
            yield cutprice.Inequality(np.flatnonzero(within), upper=nodes.sum() - 1)
