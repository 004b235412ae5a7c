"""The rooted semimetric bound as a minimum cut in the double cover of a graph.

Node v has the copies 2v and 2v + 1. An edge of positive weight joins unlike copies of its ends, and
one of negative weight like copies, with the capacity |w|. The bound is the sum of the positive
weights less half the minimum cut between the copies of the root.

A node's spin is 1 on the root's side, −1 on the other and 0 if open. Nodes with a spin are merged
into the root: their edges count as saturated, which leaves an excess or a deficit at the other end.
Any flow within the capacities gives a valid bound, so a solve starts from the last flow.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_maxcut.arrays import Flag, Floats, Ints
from cutprice_maxcut.semimetric.flow import Network, saturate

Spins = NDArray[np.int8]


class Cover(NamedTuple):
    edges: Ints
    flows: Floats  # of each edge ij, out of the two copies of i
    arcs: Ints  # where those two are in the network
    network: Network

    @classmethod
    def of(cls, n: int, edges: Ints) -> Cover:
        degrees = np.bincount(edges.ravel(), minlength=n).repeat(2)
        return cls(
            np.array(edges, np.int64, order="C"),
            np.zeros(edges.shape),
            np.empty(edges.shape, np.int64),
            Network.allocate(degrees),
        )


@cutprice.kernel
def extend_spins(cover: Cover, weights: Floats, spins: Spins, stop: Flag) -> float:
    """Bound the cuts that agree with `spins`, and give the persistent nodes their spin.

    Some best cut of those agrees with the new spins. If stopped, it sets none.
    """
    edges, flows, arcs, network = cover
    end, head, reverse = network.end, network.head, network.reverse
    residual, excess = network.residual, network.excess
    for v in range(len(end)):
        end[v], excess[v] = network.first[v], 0.0
    bound = 0.0
    for e in range(len(edges)):
        i, j, weight = edges[e, 0], edges[e, 1], weights[e]
        arcs[e, 0] = -1
        if spins[i] and spins[j]:
            bound += weight if spins[i] != spins[j] else 0.0
        elif spins[i] or spins[j]:
            v, pull = (j, weight * spins[i]) if spins[i] else (i, weight * spins[j])
            bound += 0.5 * weight
            excess[2 * v] -= pull
            excess[2 * v + 1] += pull
        elif weight != 0.0:
            bound += max(weight, 0.0)
            capacity = abs(weight)
            for copy in range(2):
                u, v = 2 * i + copy, 2 * j + (1 - copy if weight > 0.0 else copy)
                flow = min(max(flows[e, copy], -capacity), capacity)
                out, back = end[u], end[v]
                head[out], reverse[out], residual[out] = v, back, capacity - flow
                head[back], reverse[back], residual[back] = u, out, capacity + flow
                arcs[e, copy], end[u], end[v] = out, out + 1, back + 1
                excess[u] -= flow
                excess[v] += flow
    finished = saturate(network, stop)
    for e in range(len(edges)):
        if arcs[e, 0] >= 0:
            for copy in range(2):
                flows[e, copy] = abs(weights[e]) - residual[arcs[e, copy]]
    for v in range(len(spins)):
        bound += 0.25 * (abs(excess[2 * v]) + abs(excess[2 * v + 1]))
        if finished and not spins[v]:
            drained, mirrored = network.distance[2 * v] >= 0, network.distance[2 * v + 1] >= 0
            spins[v] = 0 if drained == mirrored else -1 if drained else 1
    return bound


@cutprice.kernel
def semicut_vector(edges: Ints, weights: Floats, spins: Spins, vector: Floats) -> None:
    """The best point of the rooted polytope with these spins."""
    for e in range(len(edges)):
        one, other = spins[edges[e, 0]], spins[edges[e, 1]]
        if one or other:
            vector[e] = 0.5 - 0.5 * one * other
        else:
            vector[e] = 1.0 if weights[e] > 0.0 else 0.0
