"""From cuts to coordinates. A chain of nested cuts needs only one axis."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_l1.cuts import CutSum, Floats, Ints, smaller_sides

Words = NDArray[np.uint64]


def coordinates(cuts: CutSum) -> Floats:
    """One row per point, so that the ℓ1 distances of the rows are those of the cuts."""
    sides = smaller_sides(cuts.sides)
    order = np.argsort(-sides.sum(axis=1), kind="stable")
    sides, weights, n = sides[order], cuts.weights[order], sides.shape[1]
    words = np.ascontiguousarray(_packed(np.concatenate([sides, ~sides])))
    ends = np.zeros(len(sides), np.int64)
    sizes = sides.sum(axis=1)
    _chain(words, np.concatenate([sizes, n - sizes]), ends)
    # A side at the low end of its axis moves its points down, one at the high end moves them up.
    points = np.zeros((ends.max(initial=-2) // 2 + 1, n))
    np.add.at(points, ends // 2, sides * (weights * (2 * (ends % 2) - 1))[:, None])
    return (points - points.min(axis=1, keepdims=True, initial=np.inf)).T


def _packed(sides: NDArray[np.bool_]) -> Words:
    padded = np.pad(sides, ((0, 0), (0, -sides.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1)).view(np.uint64)


@cutprice.kernel
def _chain(sets: Words, sizes: Ints, ends: Ints) -> None:
    """Put each side, largest first, inside the smallest set at an end of an axis that holds it.

    `sets` lists the sides and then their complements. Axis k has the ends 2k and 2k + 1.
    """
    count = len(ends)
    outermost = np.empty(2 * count, np.int64)
    first_words = np.empty(2 * count, np.uint64)
    used = 0
    for side in range(count):
        best, word = -1, sets[side, 0]
        for end in range(used):
            if not word & ~first_words[end]:
                holder, inside = outermost[end], True
                for place in range(1, sets.shape[1]):
                    if sets[side, place] & ~sets[holder, place]:
                        inside = False
                if inside and (best < 0 or sizes[holder] < sizes[outermost[best]]):
                    best = end
        if best < 0:
            best, used = used, used + 2
            outermost[best + 1], first_words[best + 1] = count + side, sets[count + side, 0]
        outermost[best], first_words[best], ends[side] = side, word, best
