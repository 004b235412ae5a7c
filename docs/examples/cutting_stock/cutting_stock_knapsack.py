"""The knapsack problem with a least and a largest number of pieces of each width.

The least numbers are cut first. best[k, c] is the most that the first k widths add in the room c.
"""

import numpy as np

import cutprice


def best_pattern(gains, widths, roll, least, most):
    """How many pieces of each width gain most; None if no pattern keeps to the bounds."""
    least, most = least.astype(np.int64), most.astype(np.int64)
    room = roll - least @ widths
    if room < 0 or (least > most).any():
        return None
    spare = np.where(gains > 0, most - least, 0)
    return least + _more_pieces(gains, np.ascontiguousarray(widths), room, spare)


@cutprice.kernel
def _more_pieces(gains, widths, capacity, spare):
    best = np.zeros((len(gains) + 1, capacity + 1))
    taken = np.zeros((len(gains), capacity + 1), np.int64)
    for k in range(len(gains)):
        for room in range(capacity + 1):
            for count in range(min(spare[k], room // widths[k]) + 1):
                gain = best[k, room - count * widths[k]] + count * gains[k]
                if gain > best[k + 1, room]:
                    best[k + 1, room], taken[k, room] = gain, count
    pattern, room = np.zeros(len(gains), np.int64), capacity
    for k in range(len(gains) - 1, -1, -1):
        pattern[k] = taken[k, room]
        room -= pattern[k] * widths[k]
    return pattern
