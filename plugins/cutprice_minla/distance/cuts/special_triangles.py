"""Special triangles: if j is a away from i and b away from l, then i and l are a + b or |a − b|.

d[j, i, a] + d[j, l, b] − d[i, l, a + b] − d[i, l, |a − b|] ≤ 1. By (2.2) this one row implies the
thesis's (2.14) for every impossible third length.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Ints
from cutprice_minla.distance.spaces import TOLERANCE, BinaryDistances, even_rows


class SpecialTriangles(cutprice.Separator):
    """Special triangle inequalities, exactly: two sides leave two lengths for the third."""

    name = "special-triangle"
    problem = "minla"
    space = BinaryDistances
    max_cuts = 100

    def separate(self, space: BinaryDistances, point: Floats) -> cutprice.Inequalities:
        table, index = space.table(point), space.distances.index
        found = np.empty((10 * min(self.max_cuts, space.size), 5), np.int64)
        count = _find_triangles(table, index, table.argmax(axis=1) + 1, found)
        first, a, second, b, third = found[:count].T
        pairs = np.column_stack([first, second, third, third])
        lengths = np.column_stack([a, b, a + b, np.abs(a - b)])
        signs = np.array([1, 1, -1, -1]) * ((lengths > 0) & (lengths < space.n))
        return even_rows(space.coordinate(pairs, lengths), signs, upper=1)


@cutprice.kernel
def _find_triangles(table: Floats, index: Ints, likeliest: Ints, found: Ints) -> int:
    """Fill `found` with (pair, a, pair, b, third pair). One of two terms must exceed a half."""
    n, count = len(index), 0
    for j in range(n):
        for i in range(n):
            first = index[j, i]
            if first < 0 or table[first, likeliest[first] - 1] <= 0.5:
                continue
            a = likeliest[first]
            for far in range(n):
                second, third = index[j, far], index[i, far]
                if second < 0 or third < 0:
                    continue
                for b in range(1, n):
                    if table[second, b - 1] > 0.5 and far < i:
                        continue  # seen from the other side
                    excess = table[first, a - 1] + table[second, b - 1] - 1
                    if a + b < n:
                        excess -= table[third, a + b - 1]
                    if a != b:
                        excess -= table[third, abs(a - b) - 1]
                    if excess > TOLERANCE:
                        row = found[count]
                        row[0], row[1], row[2], row[3], row[4] = first, a, second, b, third
                        count += 1
                        if count == len(found):
                            return count
    return count
