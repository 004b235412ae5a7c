"""Counters along a path, which serve both the ng-memories and the limited-memory rank-1 cuts.

A counter grows by an amount at some nodes, costs a penalty whenever it reaches its denominator, and
is cleared by each arc outside its memory. An ng-memory counts one item to 2 at an infinite penalty.

All counters of a label are bit fields of a few words. A field has a guard bit on top, which shows
an overflow or a comparison, and counters that share no node share their bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_paths.graphs import Floats, Ints
from cutprice_paths.network import Network
from cutprice_paths.walks import Walks

Words = NDArray[np.uint64]
_ZERO, _ONE = np.uint64(0), np.uint64(1)
_DE_BRUIJN, _SHIFT = np.uint64(0x03F79D71B4CB0A89), np.uint64(58)
# No reference counts in the hot loops, and less to compile.
inner = cutprice.kernel(forceinline=True, _nrt=False)
outer = cutprice.kernel(_nrt=False)


class Counter(NamedTuple):
    """No amount exceeds the denominator. A `memory` of None holds all arcs."""

    nodes: Ints
    amounts: Ints
    denominator: int
    memory: Ints | None


class Fields(NamedTuple):
    """The counters' bits: those that each arc keeps, and what they are at each node.

    `hard` marks the ng-memories in the first word, and `own` those that the node itself sets.
    """

    keep: Words
    add: Words
    bias: Words
    guard: Words
    own: Words
    hard: Words
    owner: NDArray[np.int32]
    wrap: Words
    penalties: Floats


def fields_of(network: Network, counters: Sequence[Counter], penalties: Floats) -> Fields:
    none = np.zeros(0, np.int64)
    memories = [none if one.memory is None else one.memory for one in counters]
    arcs, arc_counts = np.concatenate([none, *memories]), list(map(len, memories))
    everywhere = np.array([one.memory is None for one in counters], bool)
    count, size, most = len(counters), network.nodes, 1 + len(counters) // 8
    add, bias, guard, own, occupied = np.zeros((5, size, most), np.uint64)
    words, (masks, wrap) = np.zeros(count, np.int64), np.zeros((2, count), np.uint64)
    hard, owner = np.zeros(size, np.uint64), np.empty((size, most, 64), np.int32)
    fields = Fields(occupied, add, bias, guard, own, hard, owner, wrap, penalties)
    _assign_bits(
        fields,
        network.tails,
        network.heads,
        np.cumsum([0, *(len(one.nodes) for one in counters)]),
        np.concatenate([none, *(one.nodes for one in counters)]),
        np.concatenate([none, *(one.amounts for one in counters)]),
        np.cumsum([0, *arc_counts]),
        arcs,
        everywhere,
        np.array([one.denominator for one in counters], np.int64),
        words,
        masks,
        np.zeros((2, size + 1), np.int64),
    )
    always = np.zeros(1 + words.max(initial=0), np.uint64)
    np.bitwise_or.at(always, words[everywhere], masks[everywhere])
    keep = np.tile(always, (len(network.tails), 1))
    places = arcs * len(always) + np.repeat(words, arc_counts)
    np.bitwise_or.at(keep.ravel(), places, np.repeat(masks, arc_counts))
    return fields._replace(keep=keep)


def overflows(network: Network, counters: Sequence[Counter], walks: Walks) -> Floats:
    """How often each counter reaches its denominator along each walk."""
    fields = fields_of(network, counters, np.zeros(len(counters)))
    table = np.zeros((walks.size, len(counters)))
    _walk(fields, network.heads, np.zeros(len(network.heads)), *walks, table)
    return table.T


def walk_costs(network: Network, fields: Fields, arc_costs: Floats, walks: Walks) -> Floats:
    """With the penalties of the counters."""
    return _walk(fields, network.heads, arc_costs, *walks, np.zeros((0, 0)))


@inner
def lowest_owner(fields: Fields, node: int, word: int, bits: np.uint64) -> int:
    """The counter of the lowest guard bit, which a de Bruijn product tells from the 63 others."""
    return fields.owner[node, word, (bits & (~bits + _ONE)) * _DE_BRUIJN >> _SHIFT]


@inner
def charged(fields: Fields, node: int, word: int, bits: np.uint64, cost: float) -> float:
    """The cost with the penalties of some guard bits."""
    while bits:
        cost += fields.penalties[lowest_owner(fields, node, word, bits)]
        bits &= bits - _ONE
    return cost


@inner
def enter(fields: Fields, node: int, kept: Words, state: Words, cost: float) -> float:
    """Set `state` from the counters that the arc has `kept`, and add the penalties to the cost."""
    for word in range(len(state)):
        value = kept[word] + fields.add[node, word]
        bits = (value + fields.bias[node, word]) & fields.guard[node, word]
        while bits:
            counter = lowest_owner(fields, node, word, bits)
            cost += fields.penalties[counter]
            value -= fields.wrap[counter]
            bits &= bits - _ONE
        state[word] = value
    return cost


@cutprice.kernel
def _walk(
    fields: Fields, heads: Ints, costs: Floats, indptr: Ints, arcs: Ints, table: Floats
) -> Floats:
    totals = np.zeros(len(indptr) - 1)
    for walk in range(len(totals)):
        for word in range(fields.keep.shape[1]):
            value = _ZERO
            for place in range(indptr[walk], indptr[walk + 1]):
                arc = arcs[place]
                node = heads[arc]
                value = (value & fields.keep[arc, word]) + fields.add[node, word]
                bits = (value + fields.bias[node, word]) & fields.guard[node, word]
                while bits:
                    counter = lowest_owner(fields, node, word, bits)
                    totals[walk] += fields.penalties[counter]
                    if len(table):
                        table[walk, counter] += 1
                    value -= fields.wrap[counter]
                    bits &= bits - _ONE
        for place in range(indptr[walk], indptr[walk + 1]):
            totals[walk] += costs[arcs[place]]
    return totals


@outer
def _assign_bits(
    fields: Fields,
    tails: Ints,
    heads: Ints,
    node_starts: Ints,
    nodes: Ints,
    amounts: Ints,
    arc_starts: Ints,
    arcs: Ints,
    everywhere: np.ndarray,
    denominators: Ints,
    words: Ints,
    masks: Words,
    scratch: Ints,
) -> None:
    """Each counter takes the first bits that are free at all the nodes where it can be set.

    Those go to its entries of `words` and `masks`. Meanwhile `keep` has each node's occupied bits.
    """
    occupied, add, bias, guard, own, hard, owner, wrap, penalties = fields
    size, seen, support = len(hard), scratch[0], scratch[1]
    for counter in range(len(words)):
        length = 0
        for place in range(size if everywhere[counter] else 0):
            support[place], seen[place], length = place, counter + 1, length + 1
        for place in range(node_starts[counter], node_starts[counter + 1]):
            support[length] = nodes[place]
            length += seen[nodes[place]] <= counter
            seen[nodes[place]] = counter + 1
        for place in range(arc_starts[counter], arc_starts[counter + 1]):
            for node in (tails[arcs[place]], heads[arcs[place]]):
                support[length] = node
                length += seen[node] <= counter
                seen[node] = counter + 1
        width = 2
        while 1 << (width - 1) < denominators[counter]:
            width += 1
        word, offset = -1, 64
        while offset + width > 64:
            word, offset, busy = word + 1, 0, _ZERO
            for place in range(length):
                busy |= occupied[support[place], word]
            while offset + width <= 64 and (busy >> np.uint64(offset)) & np.uint64(2**width - 1):
                offset += 1
        low = _ONE << np.uint64(offset)
        top = low << np.uint64(width - 1)
        words[counter], masks[counter] = word, top - low
        wrap[counter] = np.uint64(denominators[counter]) * low
        is_hard = penalties[counter] == np.inf
        for place in range(length):
            node = support[place]
            occupied[node, word] |= top | (top - low)
            guard[node, word] |= top
            bias[node, word] |= top - wrap[counter]
            owner[node, word, top * _DE_BRUIJN >> _SHIFT] = counter
            hard[node] |= low if is_hard and not word else _ZERO
        for place in range(node_starts[counter], node_starts[counter + 1]):
            add[nodes[place], word] |= np.uint64(amounts[place]) * low
            own[nodes[place], word] |= low if is_hard else _ZERO
