"""The knapsack problem with groups and conflicts, solved exactly.

best[k, c] is the most that groups k, k + 1, ... earn in the room c if conflicts are ignored. It
bounds a depth-first search that respects them.
"""

import numpy as np

import cutprice

PACKINGS = 10


def best_packings(capacity, sizes, profits, groups, conflicts):
    """Lists of items that fit; the most profitable list of all is among them."""
    members = np.array([item for group in groups for item in group])
    group_of = np.arange(len(groups)).repeat([len(group) for group in groups])
    size = np.bincount(group_of, sizes[members]).astype(np.int64)
    profit = np.bincount(group_of, profits[members])
    clash = np.zeros((len(groups), len(groups)), dtype=np.int8)
    for first, second in conflicts:
        clash[first, second] = clash[second, first] = 1
    free = np.flatnonzero((profit > 0) & (size <= capacity) & (clash.diagonal() == 0))
    free, best = (
        free[np.argsort(-size[free], kind="stable")],
        np.zeros((len(free) + 1, capacity + 1)),
    )
    # Each packing is the best without the groups of those before it, so they differ widely.
    for _ in range(PACKINGS):
        taken = _search(capacity, size[free], profit[free], clash, free, best)
        if not taken.any():
            return
        yield [item for group in free[taken] for item in groups[group]]
        free = free[~taken]


@cutprice.kernel(fastmath=True)
def _fill(row, later, size, profit):
    without, beside, fitting = later[size:], later[: len(later) - size], row[size:]
    for room in range(size):
        row[room] = later[room]
    for room in range(len(fitting)):
        fitting[room] = max(without[room], beside[room] + profit)


@cutprice.kernel
def _search(capacity, size, profit, clash, group, best):
    count = len(size)
    best[count] = 0.0
    for k in range(count - 1, -1, -1):
        _fill(best[k], best[k + 1], size[k], profit[k])
    taken, winner = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    blocked = np.zeros(count, np.int64)
    k, room, earned, record = 0, capacity, 0.0, 0.0
    while True:
        while k < count and earned + best[k, room] > record + 1e-10:
            fits = size[k] <= room and not blocked[k]
            if fits and earned + profit[k] + best[k + 1, room - size[k]] > record + 1e-10:
                taken[k], room, earned = True, room - size[k], earned + profit[k]
                for other in range(count):
                    blocked[other] += clash[group[k], group[other]]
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
            blocked[other] -= clash[group[k], group[other]]
        k += 1
