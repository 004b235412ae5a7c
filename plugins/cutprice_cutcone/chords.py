"""From an odd closed walk to a chordless cycle, the only kind whose inequality is a facet.

Step k of a walk leaves node k, and is twice an edge, plus 1 if the edge is in the odd set F.
`place` is scratch space that holds −1 for every node between calls.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_cutcone.signed_sets import Floats, Ints


@cutprice.kernel
def odd_loop(
    nodes: Ints, walk: Ints, length: int, place: Ints, loop_nodes: Ints, loop: Ints
) -> int:
    """Copy out a simple odd cycle of a closed odd walk, and return its length."""
    depth = first = 0
    for at in range(length + 1):
        first = place[nodes[at]]
        if first >= 0:
            parity = 0
            for inner in range(first, depth):
                parity ^= loop[inner] & 1
            if parity:
                break
            for inner in range(first, depth):
                place[loop_nodes[inner]] = -1
            depth = first
        place[nodes[at]], loop_nodes[depth], loop[depth] = depth, nodes[at], walk[at]
        depth += 1
    for at in range(depth):
        place[loop_nodes[at]] = -1
    for at in range(first, depth):
        loop_nodes[at - first], loop[at - first] = loop_nodes[at], loop[at]
    return depth - first


@cutprice.kernel
def split_at_chords(
    indptr: Ints,
    neighbours: Ints,
    edge_ids: Ints,
    x: Floats,
    nodes: Ints,
    walk: Ints,
    length: int,
    place: Ints,
    parity: Ints,
) -> tuple[int, float]:
    """Shorten a cycle in place until it has no chord. Returns its length and violation.

    A chord splits the inequality into two whose violations add up to its own. Of all such parts,
    the most violated one is kept.
    """
    cost = np.empty(length + 1, np.float64)
    while True:
        cost[0], parity[0] = 0.0, 0
        for at in range(length):
            value, odd = x[walk[at] >> 1], walk[at] & 1
            cost[at + 1] = cost[at] + (1.0 - value if odd else value)
            parity[at + 1], place[nodes[at]] = parity[at] ^ odd, at
        total, least = cost[length], np.inf
        first, last, chord, inside = -1, -1, -1, False
        for at in range(length - 2 if length > 3 else 0):
            for entry in range(indptr[nodes[at]], indptr[nodes[at] + 1]):
                to = place[neighbours[entry]]
                if to < at + 2 or to - at == length - 1:
                    continue
                value, odd = x[edge_ids[entry]], 1 ^ parity[to] ^ parity[at]
                inner = cost[to] - cost[at] + (1.0 - value if odd else value)
                outer = total + 1.0 - inner
                if min(inner, outer) < least:
                    least, first, last, inside = min(inner, outer), at, to, inner <= outer
                    chord = 2 * edge_ids[entry] + (odd if inside else 1 ^ odd)
        for at in range(length):
            place[nodes[at]] = -1
        if first < 0:
            return length, 1.0 - total
        if inside:
            length = last - first + 1
            for at in range(length):
                nodes[at], walk[at] = nodes[first + at], walk[first + at]
            walk[length - 1] = chord
        else:
            walk[first], dropped = chord, last - first - 1
            length -= dropped
            for at in range(first + 1, length):
                nodes[at], walk[at] = nodes[at + dropped], walk[at + dropped]
