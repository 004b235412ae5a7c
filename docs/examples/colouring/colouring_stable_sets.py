"""The stable set of the largest weight, by branch and bound.

The candidates are covered by cliques. A stable set has at most one node of each, so the sum of
their heaviest nodes bounds it.
"""

import numpy as np

import cutprice

SETS = 10


def heaviest_stable_sets(weights, edges, stop_flag):
    """Masks of stable sets; the heaviest of all is among them. A loop rules its node out."""
    adjacent = np.zeros((len(weights), len(weights)), np.bool_)
    adjacent[edges[:, 0], edges[:, 1]] = adjacent[edges[:, 1], edges[:, 0]] = True
    free = (weights > 0) & ~adjacent.diagonal()
    # Each set is the best without the nodes of those before it, so they differ widely.
    for _ in range(SETS):
        if not free.any():
            return
        chosen = _search(weights, adjacent, np.flatnonzero(free), stop_flag)
        yield chosen
        free &= ~chosen


@cutprice.kernel
def _search(weights, adjacent, nodes, stop_flag):
    size = len(nodes)
    # At each depth: the candidates, the bound on those up to each, and how many are left.
    order, bounds = np.zeros((size + 1, size), np.int64), np.zeros((size + 1, size))
    left, gained = np.zeros(size + 1, np.int64), np.zeros(size + 1)
    best, record, depth = np.zeros(len(weights), np.bool_), 0.0, 0
    left[0] = _cover(weights, adjacent, nodes, order[0], bounds[0])
    while depth >= 0 and not stop_flag[0]:
        if left[depth] == 0 or gained[depth] + bounds[depth, left[depth] - 1] <= record:
            depth -= 1
            continue
        left[depth] -= 1
        node, others = order[depth, left[depth]], order[depth, : left[depth]]
        depth += 1
        gained[depth] = gained[depth - 1] + weights[node]
        candidates = others[~adjacent[node][others]]
        left[depth] = _cover(weights, adjacent, candidates, order[depth], bounds[depth])
        if gained[depth] > record:
            record, best[:] = gained[depth], False
            for above in range(depth):
                best[order[above, left[above]]] = True
    return best


@cutprice.kernel
def _cover(weights, adjacent, nodes, order, bounds):
    """Each clique takes its lightest node's weight off all its nodes, until none has any left."""
    rest, clique = weights[nodes], np.zeros(len(nodes), np.int64)
    done, total = 0, 0.0
    while done < len(nodes):
        size, least = 0, np.inf
        for k in range(len(nodes)):
            fits = rest[k] > 0
            for member in range(size):
                fits = fits and adjacent[nodes[k], nodes[clique[member]]]
            if fits:
                clique[size], size, least = k, size + 1, min(least, rest[k])
        total += least
        for k in clique[:size]:
            rest[k] -= least
            if rest[k] <= 0:
                order[done], bounds[done], done = nodes[k], total, done + 1
    return done
