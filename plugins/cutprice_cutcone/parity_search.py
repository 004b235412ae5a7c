"""Shortest odd closed walks, for Barahona and Mahjoub's separation of cycle inequalities.

A state is twice a node plus a parity. An edge costs x_e if the parity stays and 1 − x_e if it
changes, and a walk shorter than 1 from a node to its twin holds a violated inequality. The graph
of states is symmetric, so Dijkstra's search only goes half way, to where it meets its own mirror
image. A step of a walk is twice an edge, plus 1 if it changes the parity.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_cutcone.chords import odd_loop, split_at_chords
from cutprice_cutcone.signed_sets import Floats, Ints

# What is known about a node.
PLAIN, SOURCE, CLEAN = 0, 1, 2
# A node on so many of the cycles found would mostly give them again, and is not searched.
COVERED = 2


@cutprice.kernel
def find_cycles(
    indptr: Ints,
    neighbours: Ints,
    edge_ids: Ints,
    x: Floats,
    order: Ints,
    tolerance: float,
    hop: float,
    per_source: int,
    starts: Ints,
    steps: Ints,
    stop: NDArray[np.uint8],
) -> tuple[int, int]:
    """Write different violated chordless cycles into `starts` and `steps` until one is full.

    Each edge costs `hop` more, which favours short cycles. Returns the number of cycles and the
    number of nodes of `order` that were searched.
    """
    n = len(indptr) - 1
    work = np.empty((11, 2 * n + 2), np.int64)
    status, group, visit, parent, via = work[0], work[1], work[2], work[3], work[4]
    nodes, walk, place, spare_nodes, spare_walk = work[5], work[6], work[7], work[8], work[9]
    cycles_at = work[10]
    distance = np.empty(2 * n, np.float64)
    keys = np.empty(6 * len(neighbours) + 2, np.float64)
    items = np.empty(len(keys), np.int64)
    known = np.empty(2 * len(starts) + 1, np.int64)
    for slot in range(len(known)):
        known[slot] = 0
    for state in range(2 * n):
        visit[state], place[state], cycles_at[state] = -1, -1, 0
    _choose_sources(indptr, neighbours, edge_ids, x, tolerance / (4 * n), status, group, via, walk)

    count = starts[0] = 0
    for turn in range(len(order)):
        source = order[turn]
        if count == len(starts) - 1 or starts[count] + n > len(steps) or stop[0]:
            return count, turn
        if status[source] != SOURCE or status[group[source]] == CLEAN:
            continue
        if cycles_at[source] >= COVERED:
            continue
        reached, settled = 2 * turn, 2 * turn + 1
        distance[2 * source], visit[2 * source], parent[2 * source] = 0.0, reached, -1
        keys[0], items[0], size = 0.0, 2 * source, 1
        meetings = found = 0
        while size and found < per_source and meetings < 4 * per_source + 8:
            item = items[0]
            size = _pop(keys, items, size)
            if item < 0:
                meetings += 1
                arc, state = divmod(-1 - item, 2 * n)
                step = 2 * edge_ids[arc >> 1] + (arc & 1)
                mirror = 2 * neighbours[arc >> 1] + ((state ^ arc ^ 1) & 1)
                length = _trace(parent, via, state, step, mirror, spare_nodes, spare_walk)
                length = odd_loop(spare_nodes, spare_walk, length, place, nodes, walk)
                length, violation = split_at_chords(
                    indptr, neighbours, edge_ids, x, nodes, walk, length, place, spare_walk
                )
                if violation > tolerance and _is_new(known, walk, length):
                    for at in range(length):
                        steps[starts[count] + at] = walk[at]
                        cycles_at[nodes[at]] += 1
                    starts[count + 1] = starts[count] + length
                    count, found = count + 1, found + 1
                    if count == len(starts) - 1 or starts[count] + n > len(steps):
                        break
                continue
            if visit[item] == settled:
                continue
            visit[item] = settled
            for entry in range(indptr[item >> 1], indptr[(item >> 1) + 1]):
                other, value = neighbours[entry], x[edge_ids[entry]]
                if status[group[other]] == CLEAN:
                    continue
                for change in range(2):
                    so_far = distance[item] + hop + (1.0 - value if change else value)
                    state = 2 * other + ((item ^ change) & 1)
                    if visit[state ^ 1] == settled and so_far + distance[state ^ 1] < 1 - tolerance:
                        meeting = -1 - ((2 * entry + change) * 2 * n + item)
                        size = _push(keys, items, size, (so_far + distance[state ^ 1]) / 2, meeting)
                    if so_far < 0.5 and (visit[state] < reached or so_far < distance[state]):
                        distance[state], visit[state], parent[state] = so_far, reached, item
                        via[state] = 2 * edge_ids[entry] + change
                        size = _push(keys, items, size, so_far, state)
        # No violated cycle touches this node, nor any node at distance 0 from it.
        if not meetings and hop * n < tolerance:
            status[group[source]] = CLEAN
    return count, len(order)


@cutprice.kernel
def _choose_sources(
    indptr: Ints,
    neighbours: Ints,
    edge_ids: Ints,
    x: Floats,
    slack: float,
    status: Ints,
    group: Ints,
    side: Ints,
    queue: Ints,
) -> None:
    """Contract a forest of integral edges into groups.

    A violated cycle has an edge that is fractional or that contradicts the forest. Only the
    ends of such edges are sources.
    """
    n = len(indptr) - 1
    for node in range(n):
        status[node], group[node] = PLAIN, -1
    for root in range(n):
        if group[root] >= 0:
            continue
        group[root], side[root], queue[0] = root, 0, root
        head, tail = 0, 1
        while head < tail:
            node = queue[head]
            head += 1
            for entry in range(indptr[node], indptr[node + 1]):
                other, value = neighbours[entry], x[edge_ids[entry]]
                expected = side[node] ^ (value > 0.5)
                if slack < value < 1 - slack:
                    status[node] = SOURCE
                elif group[other] < 0:
                    group[other], side[other], queue[tail] = root, expected, other
                    tail += 1
                elif side[other] != expected:
                    status[node] = SOURCE


@cutprice.kernel
def _trace(
    parent: Ints, via: Ints, state: int, step: int, mirror: int, nodes: Ints, walk: Ints
) -> int:
    """Join the paths to two states by one step. Step k of the walk leaves node k."""
    length, at = 0, state
    while parent[at] >= 0:
        length, at = length + 1, parent[at]
    nodes[length], walk[length] = state >> 1, step
    for back in range(length - 1, -1, -1):
        nodes[back], walk[back] = parent[state] >> 1, via[state]
        state = parent[state]
    length += 1
    while parent[mirror] >= 0:
        nodes[length], walk[length] = mirror >> 1, via[mirror]
        length, mirror = length + 1, parent[mirror]
    nodes[length] = mirror >> 1
    return length


@cutprice.kernel
def _is_new(known: Ints, walk: Ints, length: int) -> bool:
    """Enter a hash of the set of steps into an open-addressed table."""
    key = 0
    for at in range(length):
        mixed = (walk[at] + 1) * 0x2545F4914F6CDD1D
        key ^= (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D
    key |= 1
    slot = (key >> 20) % len(known)
    while known[slot] and known[slot] != key:
        slot = (slot + 1) % len(known)
    new = known[slot] == 0
    known[slot] = key
    return new


@cutprice.kernel
def _push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    at = size
    while at and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@cutprice.kernel
def _pop(keys: Floats, items: Ints, size: int) -> int:
    size -= 1
    key, at, child = keys[size], 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = key, items[size]
    return size
