"""A maximum flow from nodes with an excess to nodes with a deficit, by Dinic's algorithm."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_maxcut.arrays import Flag, Floats, Ints


class Network(NamedTuple):
    """A residual network. The arcs out of node v are those from first[v] up to end[v]."""

    first: Ints
    end: Ints
    head: NDArray[np.int32]
    reverse: NDArray[np.int32]
    residual: Floats
    excess: Floats
    distance: Ints  # to the nearest deficit, or −1
    current: Ints
    queue: Ints

    @classmethod
    def allocate(cls, degrees: Ints) -> Network:
        nodes, arcs = len(degrees), int(degrees.sum())
        first = np.cumsum(degrees) - degrees
        head, reverse = np.empty((2, arcs), np.int32)
        end, distance, current, queue = np.empty((4, nodes), np.int64)
        return cls(
            first, end, head, reverse, np.empty(arcs), np.empty(nodes), distance, current, queue
        )


@cutprice.kernel
def saturate(network: Network, stop: Flag) -> bool:
    """Push flow until no excess reaches a deficit; False if stopped before that.

    At the end, the nodes with a distance of 0 or more are the least sink side of a minimum cut.
    """
    first, end, head, reverse, residual, excess, distance, current, queue = network
    while not stop[0]:
        reached, sources = 0, 0
        for v in range(len(first)):
            distance[v], current[v] = -1, first[v]
            if excess[v] < 0.0:
                distance[v], queue[reached] = 0, v
                reached += 1
        done = 0
        while done < reached < len(first):
            v = queue[done]
            done += 1
            for arc in range(first[v], end[v]):
                u = head[arc]
                if distance[u] < 0 and residual[reverse[arc]] > 0.0:
                    distance[u], queue[reached] = distance[v] + 1, u
                    reached += 1
                    sources += excess[u] > 0.0
        if not sources:
            return True

        path = queue
        for source in range(len(first)):
            v, length = source, 0
            while excess[source] > 0.0 and distance[source] > 0 and not stop[0]:
                if excess[v] < 0.0:
                    amount = min(excess[source], -excess[v])
                    for step in range(length):
                        amount = min(amount, residual[path[step]])
                    for step in range(length):
                        residual[path[step]] -= amount
                        residual[reverse[path[step]]] += amount
                    excess[source] -= amount
                    excess[v] += amount
                    v, length = source, 0
                    continue
                arc, nearer = (current[v], distance[v] - 1) if distance[v] else (end[v], 0)
                while arc < end[v] and (distance[head[arc]] != nearer or residual[arc] <= 0.0):
                    arc += 1
                current[v] = arc
                if arc < end[v]:
                    path[length] = arc
                    v, length = head[arc], length + 1
                else:
                    distance[v] = -1
                    if length:
                        length -= 1
                        v = head[reverse[path[length]]]
    return False
