"""The 0-1 knapsack problem. best[k, c] is the most that the first k jobs gain in the room c."""

import numpy as np

import cutprice


def best_jobs(gains, loads, capacity):
    """The numbers of the jobs that fit together and gain most."""
    useful = np.flatnonzero((gains > 0) & (loads <= capacity))
    return useful[_chosen(gains[useful], loads[useful], capacity)]


@cutprice.kernel
def _chosen(gains, loads, capacity):
    best = np.zeros((len(gains) + 1, capacity + 1))
    for k in range(len(gains)):
        for room in range(loads[k]):
            best[k + 1, room] = best[k, room]
        for room in range(loads[k], capacity + 1):
            best[k + 1, room] = max(best[k, room], best[k, room - loads[k]] + gains[k])
    chosen, room = np.zeros(len(gains), np.bool_), capacity
    for k in range(len(gains) - 1, -1, -1):
        if best[k + 1, room] > best[k, room]:
            chosen[k], room = True, room - loads[k]
    return chosen
