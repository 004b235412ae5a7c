"""The loop of pricing and cutting at a node, on the proximal master.

Whatever the multipliers, each pair's cheapest allowed length gives a Lagrangian bound, so nothing
depends on how well the master is solved. A node whose edges all have one length left is decided
by the embeddability test.
"""

from __future__ import annotations

import collections
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_minla.arrangement import Floats
from cutprice_minla.distance.embedding import Verdict, embed, is_forbidden
from cutprice_minla.distance.models.implications import excluded_by
from cutprice_minla.distance.models.pricer import reduced_costs
from cutprice_minla.distance.models.rows import column_costs
from cutprice_minla.distance.proximal.master import Mask, Master, ProximalDistances, Snapshot

_ROOT_WINDOW, _WINDOW = 10, 3  # rounds over which progress is judged
_SNAPSHOT_BYTES = 2**28
_NEARLY_ONE = 0.99


@dataclass(eq=False)
class Inheritance:
    """What a node leaves to its children: the d still allowed, in bits, and a warm start."""

    allowed: NDArray[np.uint8]
    snapshot: Snapshot | None


def allowed_at(space: ProximalDistances, node: cutprice.Node) -> Mask:
    """The d that neither the node's bounds nor reduced costs above it have excluded."""
    known = space.table(node.lower) > 0.5
    allowed = (node.upper > 0.5) & (known.sum(axis=1, keepdims=True) <= known).ravel()
    if isinstance(node.state, Inheritance):
        allowed &= np.unpackbits(node.state.allowed, count=space.size).astype(bool)
    return allowed


class ProximalRelaxation(cutprice.Relaxation):
    """The LP over the priced columns and the cuts, by a compiled first-order method."""

    name = "proximal-master"
    problem = "minla"
    space = ProximalDistances
    sweeps = cutprice.Option(150, "Passes over the rows in each round.", minimum=1)
    min_gain = cutprice.Option(
        0.4, "Branch when three rounds close less of a node's gap than this.", minimum=0, maximum=1
    )
    min_root_gain = cutprice.Option(
        0.01, "The same for ten rounds at the root.", minimum=0, maximum=1
    )
    max_rounds = cutprice.Option(300, "The most rounds at one node.", minimum=1)

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self._first: Snapshot | None = None
        self._recent: collections.deque[Inheritance] = collections.deque()

    def relax(self, space: ProximalDistances, node: cutprice.Node) -> cutprice.Relaxed:
        allowed = allowed_at(space, node)
        if self._is_decided(space, allowed):
            return cutprice.Relaxed(math.inf)
        start = node.state.snapshot if isinstance(node.state, Inheritance) else None
        master = Master(space, allowed, start or self._first)
        for home in (space, space.distances):
            decisions = node.seen_from(home).decisions
            rows = [one for one in decisions if isinstance(one, cutprice.Inequality)]
            rows = [row for row in rows if home is not space or len(row.indices) > 1]
            master.add(home, cutprice.Inequalities.of(rows), lasting=True)
        bound = self._raise_bound(space, master, node)
        state = None if self.run.stopped else self._bequeath(master, node)
        return cutprice.Relaxed(bound, master.d, state)

    def _raise_bound(self, space: ProximalDistances, master: Master, node: cutprice.Node) -> float:
        run, bounds = self.run, [-math.inf]
        at_root = node.depth == 0
        pricers = run.components(cutprice.Pricer, space)
        handlers = run.components(cutprice.ConstraintHandler, space)
        while not run.stopped:
            master.iterate(self.sweeps, run.stop_flag)
            if run.stopped:
                break
            duals = master.duals()
            reduced = reduced_costs(space, duals, master.allowed)
            cheapest = reduced.min(axis=1, keepdims=True)
            bound = master.dual_objective() + float(cheapest.sum())
            bounds.append(max(bound, bounds[-1]))
            if at_root:
                run.prove(bound)
            if bound >= run.cutoff:
                return bound
            master.allowed = (reduced - cheapest < run.cutoff - bound).ravel()
            if self._is_decided(space, master.allowed):
                return math.inf
            if run.stopped or self._has_tailed_off(bounds, master.value, at_root):
                break
            master.adapt_step(unsolved=master.value - bound > (run.cutoff - bound) / 3)
            master.purge()
            for pricer in pricers:
                with run.timing(pricer.kind, pricer.name) as row:
                    row.found += _price(pricer, space, master, duals, node)
            master.add(space, run.separate(space, master.d, node.depth))
            master.add(space.distances, run.separate(space.distances, master.y, node.depth))
            if space.table(master.d).max(axis=1).min() > _NEARLY_ONE:
                self._enforce(space, master, handlers)
        return bounds[-1]

    def _has_tailed_off(self, bounds: list[float], value: float, at_root: bool) -> bool:
        window = _ROOT_WINDOW if at_root else _WINDOW
        if len(bounds) > self.max_rounds:
            return True
        if len(bounds) <= window + 1:
            return False
        gain, gap = bounds[-1] - bounds[-1 - window], self.run.cutoff - bounds[-1]
        if not at_root:
            return gain <= self.min_gain * (gain + gap)
        # While many columns are missing the bound is erratic, and far below the master's value.
        return gain <= self.min_root_gain * (gain + gap) and value - bounds[-1] < gap / 3

    def _enforce(
        self, space: ProximalDistances, master: Master, handlers: list[cutprice.ConstraintHandler]
    ) -> None:
        point: Floats = master.d.round()
        for handler in handlers:
            with self.run.timing(handler.kind, handler.name) as row:
                cuts = cutprice.Inequalities.of(handler.separate(space, point))
                row.found += len(cuts)
            master.add(space, cuts)
        self._try_edges(space, point > 0.5)

    def _is_decided(self, space: ProximalDistances, allowed: Mask) -> bool:
        """Whether the node holds no order, or none that has not been matched by now."""
        table = space.table(allowed)
        single = table.sum(axis=1) == 1
        table &= ~excluded_by(space.distances, table & single[:, None])
        if not table.any(axis=1).all():
            return True
        if single[space.distances.edges].all():
            return self._try_edges(space, allowed)
        return is_forbidden(
            space.n, space.distances.pairs[single], table[single].argmax(axis=1) + 1
        )

    def _try_edges(self, space: ProximalDistances, chosen: Mask) -> bool:
        """Submit an order with the chosen length on each edge, if any; False if stopped."""
        y = space.distances
        lengths = space.table(chosen)[y.edges].argmax(axis=1) + 1
        embedding = embed(space.n, y.graph.edges, lengths, self.run.stop_flag)
        if embedding.verdict is Verdict.EMBEDDED:
            self.run.submit(embedding.nodes)
        return embedding.verdict is not Verdict.UNDECIDED

    def _bequeath(self, master: Master, node: cutprice.Node) -> Inheritance:
        """Only the latest nodes keep their warm starts; others fall back on the root's."""
        snapshot = master.snapshot()
        if node.depth == 0:
            self._first = snapshot
        self._recent.append(Inheritance(np.packbits(master.allowed), snapshot))
        while len(self._recent) > max(_SNAPSHOT_BYTES // snapshot.bytes, 1):
            self._recent.popleft().snapshot = None
        return self._recent[-1]


def _price(
    pricer: cutprice.Pricer,
    space: ProximalDistances,
    master: Master,
    duals: cutprice.Duals,
    node: cutprice.Node,
) -> int:
    """Bring the pricer's columns into the master, and count those that are new."""
    # Columns that the master has or excludes do not improve it, although its duals are inexact.
    settled = master.present | ~master.allowed
    values = np.where(settled, column_costs(space).ravel(), duals.values)
    answer = pricer.price(space, cutprice.Duals(values), node)
    columns = answer.columns if isinstance(answer, cutprice.Priced) else answer
    indices = [column.indices[0] for column in columns or ()]
    master.present[indices] = True
    return len(indices)
