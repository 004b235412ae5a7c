"""The rules as components."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.cancellation import cancels
from cutprice_maxcut.reductions.blocks import solve_small_blocks, split_blocks
from cutprice_maxcut.reductions.dominance import (
    contract_dominating_edges,
    contract_dominating_triangles,
)
from cutprice_maxcut.reductions.low_degree import remove_low_degrees
from cutprice_maxcut.reductions.step import Step

# Each contraction rebuilds the graph. The larger that is, the more of its nodes must go, or a long
# cascade of single edges would take quadratic time.
SHARE_PER_EDGE = 5e-7
LARGEST_SHARE = 0.05
# From so many blocks on, the small ones are enumerated in one call instead of becoming parts.
MANY_BLOCKS = 200
SMALL_BLOCK = 16


class CutReduction(cutprice.Reduction):
    """A rule in floating point, which must leave a graph alone whose large weights cancel."""

    problem = "maxcut"

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        raise NotImplementedError

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        return None if cancels(instance) else self.apply(instance)


class Enumeration(CutReduction):
    """Solve a small graph by trying all its cuts."""

    name = "enumeration"
    priority = 50
    max_nodes = cutprice.Option(
        SMALL_BLOCK, "The largest graph to enumerate.", minimum=2, maximum=24
    )

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        if instance.n > self.max_nodes:
            return None
        whole = np.array([0, instance.n] if instance.n else [0])
        return _reduced(solve_small_blocks(instance, whole, self.max_nodes, self.run.stop_flag))


class LowDegree(CutReduction):
    """Remove edges of weight 0, and replace nodes of degree up to 3 by edges."""

    name = "low-degree"
    priority = 40

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        step = remove_low_degrees(instance)
        return None if step is None else _reduced(step)


class DominatingEdges(CutReduction):
    """Contract edges that outweigh all others at one of their ends."""

    name = "dominating-edge"
    priority = 30

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        return if_worthwhile(instance, contract_dominating_edges(instance))


class DominatingTriangles(CutReduction):
    """Contract an edge of a triangle that outweighs all others at both its ends."""

    name = "dominating-triangle"
    priority = 20

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        return if_worthwhile(instance, contract_dominating_triangles(instance))


class Blocks(CutReduction):
    """Solve connected components apart, and split them at their cut nodes."""

    name = "blocks"
    priority = 10

    def apply(self, instance: Graph) -> cutprice.Reduced | None:
        blocks = split_blocks(instance)
        if blocks is None:
            return None
        apart, starts = blocks
        if (np.diff(starts) <= SMALL_BLOCK).sum() >= MANY_BLOCKS:
            solved = solve_small_blocks(apart.graph, starts, SMALL_BLOCK, self.run.stop_flag)
            return _reduced(apart.then(solved))
        restore = apart.lift
        return cutprice.Reduced(blocks.graphs(), lambda sides: restore(_joined(sides)))


def reductions() -> list[cutprice.Reduction]:
    return [Enumeration(), LowDegree(), DominatingEdges(), DominatingTriangles(), Blocks()]


def _joined(sides: Sequence[Side]) -> Side:
    return np.concatenate([np.zeros(0, dtype=np.bool_), *sides])


def _reduced(step: Step) -> cutprice.Reduced:
    parts = [step.graph] if step.graph.n else []
    return cutprice.Reduced(parts, lambda sides: step.lift(_joined(sides)), step.offset)


def if_worthwhile(graph: Graph, step: Step | None) -> cutprice.Reduced | None:
    """The step as a reduction, if it removes enough to pay for rebuilding the graph."""
    if step is None:
        return None
    share = min(SHARE_PER_EDGE * graph.m, LARGEST_SHARE)
    return _reduced(step) if step.graph.n <= (1 - share) * graph.n else None
