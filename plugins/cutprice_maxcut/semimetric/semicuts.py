"""Optimisation over the rooted semimetric polytope, and its persistencies as a reduction."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.arrays import Flag, Floats, never_stop
from cutprice_maxcut.reductions.components import CutReduction, if_worthwhile
from cutprice_maxcut.reductions.contraction import merge
from cutprice_maxcut.reductions.dominance import node_totals
from cutprice_maxcut.semimetric.double_cover import Cover, Spins, extend_spins, semicut_vector

ROOT_HELP = "The label of the root; by default the node whose edges weigh the most."


@dataclass(frozen=True)
class Semicut:
    """A best point of the rooted semimetric polytope, whose `value` bounds every cut.

    Some maximum cut has the nodes of `near` on the root's side, and those of `far` on the other.
    `point` gives each edge 0, 1/2 or 1.
    """

    value: float
    root: Hashable
    near: frozenset[Hashable]
    far: frozenset[Hashable]
    point: Mapping[tuple[Hashable, Hashable], float]


def rooted_semicut(graph: Any, root: Hashable | None = None) -> Semicut:
    """Maximise the edge weights over the triangle inequalities through `root`, by one flow.

    `graph` is anything that the problem maxcut takes from Python. The default root is the node
    whose edges weigh the most in absolute value. Raises UsageError if there is no such node.
    """
    graph = as_graph(graph)
    index, labels = find_root(graph, root), graph.labels
    value, spins = solve_rooted(graph, index, never_stop())
    vector = np.empty(graph.m)
    semicut_vector(np.array(graph.edges, order="C"), np.array(graph.weights), spins, vector)
    near, far = (frozenset(labels[v] for v in np.flatnonzero(spins == s).tolist()) for s in (1, -1))
    ends = ([labels[v] for v in column] for column in graph.edges.T.tolist())
    point = dict(zip(zip(*ends, strict=True), vector.tolist(), strict=True))
    return Semicut(value, labels[index], near, far, point)


def find_root(graph: Graph, label: Hashable | None) -> int:
    """The node of this label, or of this text; without one, the heaviest."""
    if label is None and graph.n:
        return int(node_totals(graph).argmax())
    for names in (graph.labels, tuple(map(str, graph.labels))):
        if label in names:
            return names.index(label)
    raise cutprice.UsageError(f"the root must be a node of the graph, which has no node {label!r}")


def capacities(graph: Graph) -> Floats:
    """The weights, with penalties that no good semicut pays cut down, lest they swamp the rest."""
    return np.maximum(graph.weights, -4 * graph.weights.clip(min=0).sum() or -np.inf)


def solve_rooted(graph: Graph, root: int, stop: Flag) -> tuple[float, Spins]:
    spins = np.zeros(graph.n, np.int8)
    spins[root] = 1
    return extend_spins(Cover.of(graph.n, graph.edges), capacities(graph), spins, stop), spins


class Persistency(CutReduction):
    """Merge into the heaviest node all nodes whose side the rooted flow decides."""

    name = "persistency"
    priority = 5

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        if not instance.m:
            return None
        root = find_root(instance, None)
        _, spins = solve_rooted(instance, root, self.run.stop_flag)
        if np.count_nonzero(spins) == 1:
            return None
        group = np.where(spins == 0, np.cumsum(spins == 0), 0)
        return if_worthwhile(instance, merge(instance, group, spins < 0))
