"""The loops of `ProximalLP`. A matrix is (indptr, indices, values), and rows add their sides."""

from __future__ import annotations

from typing import Any

import numpy as np

from cutprice.ground.kernels import kernel
from cutprice.model.spaces import Floats

Arrays = tuple[Any, ...]
# Stands for infinity, which fast arithmetic does not know.
FAR = 1e30


@kernel(fastmath=True, error_model="numpy")
def multiply(matrix: Arrays, point: Floats, activities: Floats) -> None:
    indptr, indices, values = matrix
    for row in range(len(activities)):
        activity = 0.0
        for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
            activity += values[entry] * point[np.uint64(indices[entry])]
        activities[row] = activity


@kernel(fastmath=True, error_model="numpy")
def fold(matrix: Arrays, multipliers: Floats, folded: Floats) -> None:
    indptr, indices, values = matrix
    for row in range(len(multipliers)):
        if multipliers[row] != 0:
            for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
                folded[np.uint64(indices[entry])] += multipliers[row] * values[entry]


@kernel(fastmath=True, error_model="numpy")
def restrict(matrix: Arrays, lower: Floats, upper: Floats, free: Arrays, norms: Floats) -> None:
    """Fill `free` with the free columns, move the others into its sides, and sum the squares."""
    indptr, indices, values = matrix
    free_indptr, free_indices, free_values, free_lower, free_upper = free
    count = free_indptr[0] = np.uint64(0)
    for row in range(len(norms)):
        constant = norm = 0.0
        for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
            column, value = np.uint64(indices[entry]), values[entry]
            if lower[column] < upper[column]:
                free_indices[count], free_values[count] = column, value
                count += np.uint64(1)
                norm += value * value
            else:
                constant += value * lower[column]
        free_indptr[row + 1], norms[row] = count, norm if norm else 1.0
        free_lower[row] -= constant
        free_upper[row] -= constant


@kernel(fastmath=True, error_model="numpy")
def sweep(
    rows: Arrays,
    steps: Floats,
    box: tuple[Floats, Floats],
    iterate: Arrays,
    scratch: Arrays,
    counts: tuple[int, int],
    enough: float,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Take so many centres of so many sweeps each; return the centres taken and entries read.

    `multipliers` is γy, `total` its sum over the centres, and `unclipped` is centre − γr. It ends
    early once γ times the dual value of the free columns is `enough`.
    """
    indptr, indices, values, row_lower, row_upper = rows
    (lower, upper), (centres, sweeps) = box, counts
    (centre, unclipped, multipliers, total), (point, active) = iterate, scratch
    work = 0
    for column in range(len(centre)):
        point[column] = min(upper[column], max(lower[column], unclipped[column]))
    for taken in range(centres):
        if stop[0]:
            return taken, work
        count = len(steps)
        for done in range(sweeps):
            # A row that is left without a multiplier waits for the next centre.
            visited, count = count, 0
            for place in range(visited):
                row = np.uint64(active[place]) if done else np.uint64(place)
                first, last = np.uint64(indptr[row]), np.uint64(indptr[row + np.uint64(1)])
                work += int(last - first)
                activity = 0.0
                for entry in range(first, last):
                    activity += values[entry] * point[indices[entry]]
                old = multipliers[row]
                new = max(old + steps[row] * (row_lower[row] - activity), 0.0)
                new += min(old + steps[row] * (row_upper[row] - activity), 0.0)
                if new != old:
                    multipliers[row], active[count] = new, row
                    count += 1
                    for entry in range(first, last):
                        at = indices[entry]
                        moved = unclipped[at] = unclipped[at] + (new - old) * values[entry]
                        point[at] = min(upper[at], max(lower[at], moved))
        value = 0.0
        for number in range(len(steps)):
            multiplier = multipliers[number]
            total[number] += multiplier
            value += multiplier * (row_lower[number] if multiplier > 0 else row_upper[number])
        for column in range(len(centre)):
            least, most, reduced = lower[column], upper[column], centre[column] - unclipped[column]
            value += min(reduced * least, reduced * most) if least < most else 0.0
            centre[column] = point[column]
            unclipped[column] = point[column] - reduced
            point[column] = min(most, max(least, unclipped[column]))
        work += len(centre)
        if value >= enough:
            return taken + 1, work
    return centres, work
