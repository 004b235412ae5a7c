"""The recurrence f(S) = cut(S) + min over v of f(S − v), tabulated over all subsets."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Floats, Order

# Two tables of 2ⁿ numbers, filled in about a tenth of a second at this size.
MOST_NODES = 20


def optimal_order(weights: Floats) -> tuple[float, Order]:
    """The least cost and an order that has it, for a symmetric matrix of weights of any sign."""
    n = len(weights)
    if n > MOST_NODES:
        raise ValueError(f"the full table takes at most {MOST_NODES} nodes, not {n}")
    order = np.empty(n, dtype=np.int64)
    matrix = np.ascontiguousarray(weights, dtype=np.float64)
    return tabulate(matrix, n, np.zeros(n), np.empty(1 << n), np.empty(1 << n), order), order


@cutprice.kernel
def tabulate(
    weights: Floats, n: int, pull: Floats, cuts: Floats, least: Floats, order: Order
) -> float:
    """Write the best order of the first n nodes into `order` and return its cost.

    A node also pays `pull[v]` for each node on its right. `cuts` and `least` are scratch of 2ⁿ
    entries. Other kernels may call this one.
    """
    cuts[0] = least[0] = 0.0
    for top in range(n):
        for rest in range(1 << top):
            subset = rest | 1 << top
            cut = cuts[rest] + pull[top]
            best = least[rest]
            for v in range(top):
                inside = rest >> v & 1
                cut += weights[top, v] * (1 - 2 * inside)
                best = min(best, least[subset ^ 1 << v] if inside else best)
            for v in range(top + 1, n):
                cut += weights[top, v]
            cuts[subset] = cut
            least[subset] = best + cut
    subset = (1 << n) - 1
    total = least[subset] - cuts[subset]
    for place in range(n - 1, -1, -1):
        last = -1
        for v in range(n):
            if subset >> v & 1 and (last < 0 or least[subset ^ 1 << v] < least[subset ^ 1 << last]):
                last = v
        order[place] = last
        subset ^= 1 << last
    return total
