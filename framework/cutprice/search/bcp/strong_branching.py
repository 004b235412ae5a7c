"""Choosing a fractional coordinate: by pseudo-costs, and by probes where those are not reliable.

Under pricing, the probes come in two phases: on the present columns, and then, near the root
where a choice weighs most, with a few rounds of pricing for the best coordinates.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from cutprice.algorithms.pseudocosts import Pseudocosts, scores
from cutprice.model.spaces import Floats
from cutprice.search.bcp import branching
from cutprice.search.bcp.coordinates import INTEGRALITY
from cutprice.search.bcp.nodes import TreeNode
from cutprice.search.bcp.search import Search

# Probing ends after so many coordinates that are no better than the best.
_LOOKAHEAD = 6
# The second phase under pricing: its greatest depth, its coordinates, and its rounds.
_SECOND_PHASE_DEPTH, _FINALISTS, _ROUNDS = 1, 3, 3


class StrongBranching:
    """The pseudo-costs of one search."""

    def __init__(self, search: Search, probe: Callable[[TreeNode, int], float]) -> None:
        self._search = search
        self._probe = probe
        # A probe tells less when it sees only the present columns.
        options, share = search.components.tree, 0.5 if search.blocks else 1.0
        self._probes, self._reliability = (
            math.ceil(share * options.probes),
            share * options.reliability,
        )
        self._pseudocosts = Pseudocosts(search.structure.size)

    def observe(self, value: float | None) -> None:
        """Learn from the first value of the LP at the node in focus, if it has one."""
        node, proof = self._search.focus.node, self._search.focus.proof
        if value is None and proof and self._search.blocks:  # pricing was cut short by the bound
            value = proof.value
        if node.branched and value is not None and math.isfinite(value):
            index, direction, distance, before = node.branched
            self._pseudocosts.record(index, direction, distance, value - before)
        node.branched = None

    def children(self) -> list[TreeNode] | None:
        """Empty if no coordinate is fractional; None if a probe has tightened the node instead."""
        search, solution = self._search, self._search.solution
        floors = np.floor(solution.coordinates + INTEGRALITY)
        fractions = (solution.coordinates - floors) * search.coordinates.integer
        indices = (fractions > INTEGRALITY).nonzero()[0]
        if not len(indices):
            return []
        fractions, least = fractions[indices], 1e-6 / search.objective.scale
        gains = self._pseudocosts.gains(indices, fractions)
        unreliable = self._pseudocosts.counts[:, indices].min(axis=0) < self._reliability
        order = np.argsort(-scores(gains, least), kind="stable")
        best, best_score, patience = int(order[0]), -1.0, _LOOKAHEAD
        if self._probes and len(indices) > 1 and unreliable.any():
            probes = self._probes
            for place in order.tolist():
                if unreliable[place]:
                    probed = self._gains(int(indices[place]), fractions[place], 0)
                    if probed is None:
                        return None
                    gains[:, place], probes = probed, probes - 1
                patience -= 1
                if (score := float(scores(gains[:, place], least))) > best_score:
                    best, best_score, patience = place, score, _LOOKAHEAD
                if not probes or not patience:
                    break
        if search.blocks and self._probes and search.depth <= _SECOND_PHASE_DEPTH:
            finalists = np.argsort(-scores(gains, least), kind="stable")[:_FINALISTS]
            for place in finalists.tolist() if len(finalists) > 1 else ():
                if (probed := self._gains(int(indices[place]), fractions[place], _ROUNDS)) is None:
                    return None
                gains[:, place] = probed
            best = int(finalists[scores(gains[:, finalists], least).argmax()])
        index, fraction = int(indices[best]), float(fractions[best])
        children = branching.split(search, index, floors[index])
        for direction, child in enumerate(children):
            child.branched = index, direction, abs(direction - fraction), solution.value
            child.estimate = search.objective.to_run(solution.value + gains[direction, best])
        return children[::-1] if fraction >= 0.3 else children

    def _gains(self, index: int, fraction: float, rounds: int) -> Floats | None:
        search, value = self._search, self._search.solution.value
        children = branching.split(search, index, math.floor(search.solution.coordinates[index]))
        gains, unit = np.zeros(2), search.objective.unit
        for direction, child in enumerate(children):
            probed = self._probe(child, rounds)
            if child.bound >= search.cutoff:
                if not all(map(search.decide, children[1 - direction].own_steps())):
                    search.focus.node.bound = math.inf
                return None
            gain = (min(probed, search.cutoff) - search.objective.to_run(value)) / unit
            gains[direction] = gain if math.isfinite(gain) else abs(value) + 1
            if math.isfinite(gain):
                self._pseudocosts.record(index, direction, abs(direction - fraction), gain)
        return gains
