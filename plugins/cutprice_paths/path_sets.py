"""The paths that pricing considers at a node of the tree, and how that set shrinks.

It starts as a relaxation: a path may cover an item again once it has forgotten it (the ng-routes
of Baldacci, Mingozzi and Roberti), and most resources do not count. Memories and resources are
added where the LP's paths break them.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

import cutprice
from cutprice_paths.counters import Counter, fields_of, outer, walk_costs
from cutprice_paths.expansion import Ends
from cutprice_paths.graphs import Bools, Floats, Ints
from cutprice_paths.labels import Arcs
from cutprice_paths.network import Network
from cutprice_paths.walks import Walks

# A cycle of up to so many arcs is forbidden in any order of its nodes.
_SHORT_CYCLE = 6


@dataclass(frozen=True, eq=False)
class PathSet:
    """The network with narrower windows, or else just the `listed` paths.

    `counted` says which resources count, and `memories` holds the ng-memory of each item.
    """

    network: Network
    ends: list[Ends]
    usable: Bools
    use: Floats
    floor: Floats
    limit: Floats
    counted: Bools
    memories: Mapping[int, Counter]
    listed: Walks | None = None

    @classmethod
    def of(cls, network: Network, neighbours: int) -> PathSet:
        """Each node remembers the items of the neighbours to which a round trip is cheapest."""
        windows = network.use, network.floor, network.limit
        paths = cls(network, network.ends, network.usable, *windows, network.binding, {})
        covers = np.diff(network.covers.indptr) > 0
        arcs = np.flatnonzero(network.usable & covers[network.tails] & covers[network.heads])
        tails, heads = network.tails[arcs], network.heads[arcs]
        keys = tails * network.nodes + heads
        pairs, there, back = np.intersect1d(keys, heads * network.nodes + tails, False, True)
        order = np.lexsort((network.costs[arcs[there]] + network.costs[arcs[back]], tails[there]))
        nodes, near = np.divmod(pairs[order], network.nodes)
        close = np.arange(len(nodes)) - nodes.searchsorted(nodes) < neighbours
        nodes, near, memories = nodes[close], near[close], {}
        for item in np.unique(network.covers[near].indices).tolist():
            own = network.nodes_of(item)
            among = network.arcs_among(np.append(own, nodes[np.isin(near, own)]))
            memories[item] = paths._memory(item, among)
        return replace(paths, memories=memories)

    @functools.cached_property
    def forward(self) -> Arcs:
        return self._arcs(self.network.tails, self.network.heads, self.floor, self.limit)

    @functools.cached_property
    def backward(self) -> Arcs:
        return self._arcs(self.network.heads, self.network.tails, -self.limit, -self.floor)

    @functools.cached_property
    def resources(self) -> Ints:
        """The order of the resources in `Arcs`: those that count come first."""
        return np.argsort(~self.counted, kind="stable")

    def keeps(self, columns: cutprice.Columns) -> Bools:
        network, walks = self.network, Walks.of(columns.data.tolist())
        if self.listed is not None:
            return np.isin(walks.sums(network.keys), self.listed.sums(network.keys))
        fields = fields_of(network, [*self.memories.values()], np.full(len(self.memories), np.inf))
        costs = walk_costs(network, fields, np.where(self.usable, 0.0, np.inf), walks)
        return (costs == 0) & ~self._broken(walks)[:, self.counted].any(axis=1)

    def are_paths(self, walks: Walks) -> Bools:
        """Which walks keep to all resources, and cover no item twice."""
        repeats = (self.network.visits(walks) > 1).sum(axis=1)
        return (repeats == 0) & (walks.sums(~self.usable) == 0) & ~self._broken(walks).any(axis=1)

    def with_resources(self, walks: Walks) -> PathSet:
        """Count the resources that some walks break."""
        return replace(self, counted=self.counted | self._broken(walks).any(axis=0))

    def without_cycles(self, walks: Walks, most: int) -> PathSet:
        """Grow the memories so that they forbid the `most` shortest cycles of some walks."""
        network, memories = self.network, dict(self.memories)
        for item, cycle in sorted(self._cycles(walks), key=lambda one: len(one[1]))[:most]:
            nodes = np.append(network.tails[cycle], network.heads[cycle[-1]])
            arcs = network.arcs_among(nodes) if len(cycle) <= _SHORT_CYCLE else cycle
            if item in memories and (before := memories[item].memory) is not None:
                arcs = np.append(arcs, before)
            memories[item] = self._memory(item, arcs)
        return replace(self, memories=memories)

    def within(self, lower: Floats, upper: Floats) -> PathSet:
        """Only the paths whose images lie within bounds: each bound is one more resource."""
        network = self.network
        rising, falling = np.flatnonzero((upper > 0) & (upper < np.inf)), np.flatnonzero(lower > 0)
        if not len(rising) + len(falling):
            return self
        signs = np.repeat([1.0, -1.0], [len(rising), len(falling)])
        most = np.append(upper[rising], -lower[falling])
        use = np.outer(network.weights, signs)
        use *= network.coordinates[:, None] == np.append(rising, falling)
        if self.listed is not None:
            inside = (self.listed.sums(use) <= most).all(axis=1)
            return replace(self, listed=self.listed.take(np.flatnonzero(inside)))
        return replace(
            self,
            ends=[
                one._replace(
                    start=np.append(one.start, 0 * most),
                    end=np.append(one.end, most),
                    symmetric=False,
                )
                for one in self.ends
            ],
            use=np.hstack([self.use, use]),
            floor=np.hstack([self.floor, use - np.inf]),
            limit=np.hstack([self.limit, use + np.inf]),
            counted=np.append(self.counted, signs != 0),
        )

    def _arcs(self, tails: Ints, heads: Ints, floor: Floats, limit: Floats) -> Arcs:
        ids = np.flatnonzero(self.usable)
        ids = ids[np.argsort(tails[ids], kind="stable")]
        starts = tails[ids].searchsorted(np.arange(self.network.nodes + 1))
        windows = (array[ids].take(self.resources, axis=1) for array in (self.use, floor, limit))
        return Arcs(starts, heads[ids], ids, *windows)

    def _memory(self, item: int, arcs: Ints) -> Counter:
        nodes = self.network.nodes_of(item).astype(np.int64)
        return Counter(nodes, np.ones_like(nodes), 2, np.union1d(arcs, self.network.reverse[arcs]))

    def _cycles(self, walks: Walks) -> Iterator[tuple[int, Ints]]:
        """Each item that a walk covers again, with the arcs since the time before."""
        network, visits = self.network, self.network.visits(walks).tocoo()
        for walk, item in zip(
            *(side[visits.data > 1].tolist() for side in visits.coords), strict=True
        ):
            arcs = walks.arcs[walks.indptr[walk] : walks.indptr[walk + 1]]
            places = np.flatnonzero((network.heads[arcs, None] == network.nodes_of(item)).any(1))
            shortest = int(np.diff(places).argmin())
            yield item, arcs[places[shortest] + 1 : places[shortest + 1] + 1]

    def _broken(self, walks: Walks) -> Bools:
        broken = np.zeros((walks.size, self.use.shape[1]), bool)
        _mark_broken(broken, self.use, self.floor, self.limit, *walks)
        return broken


@outer
def _mark_broken(
    broken: Bools, use: Floats, floor: Floats, limit: Floats, indptr: Ints, arcs: Ints
) -> None:
    for walk in range(len(broken)):
        for resource in range(use.shape[1]):
            value = 0.0
            for arc in arcs[indptr[walk] : indptr[walk + 1]]:
                broken[walk, resource] |= value > limit[arc, resource]
                value = max(value + use[arc, resource], floor[arc, resource])
