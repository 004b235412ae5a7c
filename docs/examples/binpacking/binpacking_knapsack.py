"""The knapsack problem with groups and conflicts, solved exactly.

best[k, c] is the most that groups k, k + 1, ... earn in the room c if conflicts are ignored. It
bounds a depth-first search that respects them.
"""

import numpy as np

import cutprice

PACKINGS = 10


def best_packings(capacity, sizes, profits, groups, conflicts):
    """Lists of items that fit; the most profitable list of all is among them."""
    size = np.array([sizes[group].sum() for group in groups], dtype=np.int64)
    profit = np.array([profits[group].sum() for group in groups])
    clash = np.zeros((len(groups), len(groups)), dtype=np.int64)
    for first, second in conflicts:
        clash[first, second] = clash[second, first] = 1
    free = np.flatnonzero((profit > 0) & (size <= capacity) & (clash.diagonal() == 0))
    # Each packing is the best without the groups of those before it, so they differ widely.
    for _ in range(PACKINGS):
        free = free[np.argsort(-size[free], kind="stable")]
        taken = _search(capacity, size[free], profit[free], clash[np.ix_(free, free)].copy())
        if not taken.any():
            return
        yield [item for group in free[taken] for item in groups[group]]
        free = free[~taken]


@cutprice.kernel
def _search(capacity, size, profit, clash):
    count = len(size)
    best = np.zeros((count + 1, capacity + 1))
    for k in range(count - 1, -1, -1):
        for room in range(capacity + 1):
            best[k, room] = best[k + 1, room]
        for room in range(size[k], capacity + 1):
            best[k, room] = max(best[k, room], profit[k] + best[k + 1, room - size[k]])
    taken, winner = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    blocked = np.zeros(count, np.int64)
    k, room, earned, record = 0, capacity, 0.0, 0.0
    while True:
        while k < count and earned + best[k, room] > record + 1e-10:
            fits = size[k] <= room and not blocked[k]
            if fits and earned + profit[k] + best[k + 1, room - size[k]] > record + 1e-10:
                taken[k], room, earned = True, room - size[k], earned + profit[k]
                for other in range(count):
                    blocked[other] += clash[k, other]
            k += 1
        if earned > record:
            record, winner = earned, taken.copy()
        k -= 1
        while k >= 0 and not taken[k]:
            k -= 1
        if k < 0:
            return winner
        taken[k], room, earned = False, room + size[k], earned - profit[k]
        for other in range(count):
            blocked[other] -= clash[k, other]
        k += 1
