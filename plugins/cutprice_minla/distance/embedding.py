"""The embeddability test: is there an order in which given pairs have given distances?

Nodes are placed one at a time, always one with the most placed neighbours. One neighbour leaves
two positions and two neighbours leave one, so the search is polynomial on the k-spanning graphs
of the thesis (3.2.2) and exact on all.
"""

from __future__ import annotations

import enum
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice_minla.arrangement import Flag, Ints

_UNLIMITED = 2**62
# Placements to spend on a test that can only make a cut stronger.
_STRENGTHENING_BUDGET = 20_000


class Verdict(enum.IntEnum):
    EMBEDDED = 0
    IMPOSSIBLE = 1
    UNDECIDED = 2


@dataclass(frozen=True)
class Embedding:
    """`nodes` is the order if there is one, and otherwise nodes that already fail together."""

    verdict: Verdict
    nodes: Ints


def embed(
    n: int, pairs: Ints, lengths: Ints, stop: Flag | None = None, budget: int = _UNLIMITED
) -> Embedding:
    """Look for an order of `n` nodes that gives each pair its length, which is at least 1."""
    length = np.zeros((n, n), np.int64)
    length[pairs[:, 0], pairs[:, 1]] = length[pairs[:, 1], pairs[:, 0]] = lengths
    degree = np.count_nonzero(length, axis=1)
    sequence = np.empty(np.count_nonzero(degree), np.int64)
    anchor = np.full(n, -1, np.int64)
    _sequence_nodes(length, degree, sequence, anchor)
    position = np.empty(len(sequence), np.int64)
    stop = np.zeros(1, np.uint8) if stop is None else stop
    reached = _place_nodes(length, sequence, anchor, position, budget, stop)
    if reached < 0:
        return Embedding(Verdict.UNDECIDED, sequence)
    if reached < len(sequence):
        return Embedding(Verdict.IMPOSSIBLE, sequence[: reached + 1])
    order = np.full(n, -1, np.int64)
    order[position - position.min(initial=n)] = sequence
    order[order < 0] = np.flatnonzero(degree == 0)
    return Embedding(Verdict.EMBEDDED, order)


def is_forbidden(n: int, pairs: Ints, lengths: Ints) -> bool:
    """Whether a short search proves that no order has these lengths."""
    return embed(n, pairs, lengths, budget=_STRENGTHENING_BUDGET).verdict is Verdict.IMPOSSIBLE


def forbidden_core(n: int, pairs: Ints, lengths: Ints, failing: Ints, stop: Flag) -> Ints:
    """The indices of few pairs that no order satisfies, given nodes that fail together."""
    kept = np.isin(pairs[:, 0], failing) & np.isin(pairs[:, 1], failing)
    for pair in np.flatnonzero(kept):
        if stop[0]:
            break
        kept[pair] = False
        kept[pair] = not is_forbidden(n, pairs[kept], lengths[kept])
    return np.flatnonzero(kept)


def forbidden_lengths(n: int, pairs: Ints, others: Ints) -> list[int]:
    """The lengths of the first pair that no order combines with the lengths of the others."""
    return [first for first in range(1, n) if is_forbidden(n, pairs, np.append(first, others))]


@cutprice.kernel
def _sequence_nodes(length: Ints, degree: Ints, sequence: Ints, anchor: Ints) -> None:
    """Order the nodes for placing; a node's anchor is the step of its first placed neighbour."""
    n = len(degree)
    priority = degree.copy()
    for step in range(len(sequence)):
        chosen = 0
        for node in range(n):
            if priority[node] > priority[chosen]:
                chosen = node
        sequence[step] = chosen
        priority[chosen] = 0
        for node in range(n):
            if length[chosen, node] > 0 and priority[node] > 0:
                priority[node] += n
                if anchor[node] < 0:
                    anchor[node] = step


@cutprice.kernel
def _place_nodes(
    length: Ints, sequence: Ints, anchor: Ints, position: Ints, budget: int, stop: Flag
) -> int:
    """Return the most nodes that fit, or -1 if cut short. Positions are relative to the first."""
    n = len(length)
    count = len(sequence)
    if count == 0:
        return 0
    tried = np.zeros(count + 1, np.int64)
    position[0] = 0
    step = reached = 1
    while 0 < step < count:
        budget -= 1
        if budget < 0 or stop[0]:
            return -1
        node = sequence[step]
        attempt = tried[step]
        tried[step] += 1
        if anchor[node] < 0:
            choices = 2 * n - 1
            spot = attempt - n + 1
        else:
            choices = 1 if step == 1 else 2  # the mirror image of an embedding is one too
            spot = position[anchor[node]] + (1 - 2 * attempt) * length[node, sequence[anchor[node]]]
        if attempt >= choices:
            step -= 1
            continue
        fits = True
        for earlier in range(step):
            distance = abs(spot - position[earlier])
            wanted = length[node, sequence[earlier]]
            if distance == 0 or distance >= n or (wanted > 0 and wanted != distance):
                fits = False
                break
        if fits:
            position[step] = spot
            step += 1
            tried[step] = 0
            reached = max(reached, step)
    return reached
