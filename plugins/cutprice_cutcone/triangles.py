"""Triangle inequalities: d_ij ≤ d_ik + d_jk, and for cuts also d_ij + d_ik + d_jk ≤ 2."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

import cutprice
from cutprice_cutcone.signed_sets import (
    TOLERANCE,
    Floats,
    Ints,
    Shortlist,
    SignedSets,
    admit,
    check_limit,
    square_matrix,
)


def violated_triangles(
    distances: ArrayLike, *, bounded: bool, limit: int = 1000, tolerance: float = TOLERANCE
) -> SignedSets:
    """The `limit` triangle inequalities that a symmetric matrix violates most, by enumeration.

    `bounded` says that the matrix stands for a point of the cut polytope, not only of the cone,
    which adds the perimeter inequalities. A NaN entry is a pair that may not be used.
    """
    matrix = square_matrix(distances)
    check_limit(limit)
    shortlist = Shortlist(min(limit, 4 * math.comb(len(matrix), 3) + 1), 3, tolerance)
    _scan_matrix(matrix, 2.0 if bounded else np.inf, *shortlist.arrays())
    return shortlist.sets()


@cutprice.kernel
def _scan_matrix(
    d: Floats, perimeter: float, violations: Floats, slots: Ints, points: Ints, signs: Ints
) -> None:
    n = len(d)
    for i in range(n):
        for j in range(i + 1, n):
            ij, from_i, from_j = d[i, j], d[i, j + 1 :], d[j, j + 1 :]
            # Most pairs have nothing to offer, and this loop without branches is vectorised.
            weakest, promising = violations[0], 0
            for k in range(n - j - 1):
                both, apart = from_i[k] + from_j[k], abs(from_i[k] - from_j[k])
                promising += (
                    (ij - both > weakest)
                    | (apart - ij > weakest)
                    | (ij + both - perimeter > weakest)
                )
            if not promising:
                continue
            for k in range(j + 1, n):
                ik, jk = d[i, k], d[j, k]
                excess = (jk - ij - ik, ik - ij - jk, ij - ik - jk, ij + ik + jk - perimeter)
                for apex in range(4):
                    if excess[apex] > violations[0]:
                        slot = admit(violations, slots, excess[apex])
                        points[slot, 0], points[slot, 1], points[slot, 2] = i, j, k
                        for corner in range(3):
                            signs[slot, corner] = -1 if corner == apex else 1
