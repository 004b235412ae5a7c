"""The proximal method of multipliers for min c·x with lower ≤ Ax ≤ upper and x in a box.

For multipliers λ the point is x = clip(centre − γ (c − Aᵀλ)). A sweep moves each λ in turn to
remove its row's violation, and after a few sweeps the centre moves to x.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Flag, Floats, Ints

SWEEPS_PER_CENTRE = 3
_OVERRELAXATION = 1.5


@cutprice.kernel(fastmath=True)
def sweep_rows(
    rows: tuple[Ints, Ints, Floats, Floats, Floats],
    least: Floats,
    most: Floats,
    centres: int,
    multipliers: Floats,
    unclipped: Floats,
    centre: Floats,
    stop: Flag,
) -> None:
    """`multipliers` is γλ, and `unclipped` is x before clipping. All sides are finite."""
    indptr, indices, values, lower, upper = rows
    step, point = np.empty(len(lower)), np.empty(len(centre))
    for row in range(len(lower)):
        norm = 0.0
        for entry in range(indptr[row], indptr[row + 1]):
            norm += values[entry] * values[entry]
        step[row] = _OVERRELAXATION / (norm if norm else 1.0)
    for _ in range(centres):
        if stop[0]:
            return
        for column in range(len(centre)):
            point[column] = min(most[column], max(least[column], unclipped[column]))
        for _ in range(SWEEPS_PER_CENTRE):
            for row in range(len(lower)):
                first, last = np.uint64(indptr[row]), np.uint64(indptr[row + 1])
                activity = 0.0
                for entry in range(first, last):
                    activity += values[entry] * point[np.uint64(indices[entry])]
                old = multipliers[row]
                new = max(old + step[row] * (lower[row] - activity), 0.0)
                new += min(old + step[row] * (upper[row] - activity), 0.0)
                if new != old:
                    multipliers[row] = new
                    for entry in range(first, last):
                        at = np.uint64(indices[entry])
                        moved = unclipped[at] + (new - old) * values[entry]
                        unclipped[at] = moved
                        point[at] = min(most[at], max(least[at], moved))
        for column in range(len(centre)):
            unclipped[column] += point[column] - centre[column]
            centre[column] = point[column]
