"""Multipliers in the form that the search uses, and the twins that it need not tell apart."""

from __future__ import annotations

import hashlib
import itertools
from typing import NamedTuple

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Ints, weight_matrix
from cutprice_minla.betweenness.ascent import Multipliers


class Layers(NamedTuple):
    """Placing k right after the set S has the excess Σ `pairs[i, j, k]` − `floors[k]` ≥ 0, summed
    over i in S and j outside. An order costs `bound` plus the excesses of its nodes.
    """

    bound: float
    pairs: Floats
    floors: Floats
    elder_twin: Ints  # the twin that must be placed first, or −1

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.floors.tobytes()).hexdigest()[:16]


def twin_classes(weights: Floats) -> Ints:
    """Number the nodes alike that have the same weight to every third node."""
    n = len(weights)
    classes = np.arange(n)
    for v in range(n):
        differs = weights[:v] != weights[v]
        differs[:, v] = differs[np.arange(v), np.arange(v)] = False
        classes[v] = np.append(np.flatnonzero(~differs.any(axis=1)), v)[0]
    return np.unique(classes, return_inverse=True)[1]


def split_into_layers(graph: Graph, multipliers: Multipliers) -> Layers:
    """Average the multipliers over all exchanges of twins, which then leave excesses unchanged."""
    n, weights = graph.n, weight_matrix(graph)
    classes = twin_classes(weights)
    sizes = np.bincount(classes)
    nodes = np.nonzero(multipliers.triples)
    a, b, c = (classes[v] for v in nodes)
    orbit = sizes[a] * (sizes[b] - (a == b)) * (sizes[c] - (a == c) - (b == c))
    by_class, share = np.zeros((len(sizes),) * 3), multipliers.triples[nodes] / orbit
    for places in itertools.permutations((a, b, c)):
        np.subtract.at(by_class, places, share)
    pairs = by_class if len(sizes) == n else by_class[np.ix_(classes, classes, classes)]
    pairs += weights[:, :, None]
    v = np.arange(n)
    pairs[v, v, :] = pairs[v, :, v] = pairs[:, v, v] = 0.0
    floors = (np.bincount(classes, multipliers.floors) / sizes)[classes]
    earlier = np.where(np.tril(classes[:, None] == classes, -1), v, -1)
    # An order's excess adds each of these at most thrice, in running sums of up to n² terms.
    error = 3 * n * n * 2.0**-53 * float(np.abs(pairs).sum() / 2 + np.abs(floors).sum())
    return Layers(
        multipliers.bound - error, np.ascontiguousarray(pairs), floors, earlier.max(axis=1)
    )
