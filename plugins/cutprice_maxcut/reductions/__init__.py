"""Rules that shrink or split a graph. Each takes about linear time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.reductions.blocks import solve_small_blocks, split_blocks
from cutprice_maxcut.reductions.dominance import (
    contract_dominating_edges,
    contract_dominating_triangles,
)
from cutprice_maxcut.reductions.low_degree import remove_low_degrees
from cutprice_maxcut.reductions.step import Step

# Each contraction rebuilds the graph. On a large one it must remove a fair share of the nodes,
# or a long cascade of single edges would take quadratic time.
ALWAYS_UP_TO_EDGES = 5000
LEAST_SHARE = 0.005


class Enumeration(cutprice.Reduction):
    """Solve small blocks by trying all their cuts."""

    name = "enumeration"
    problem = "maxcut"
    priority = 50
    max_nodes = cutprice.Option(16, "The largest block to enumerate.", minimum=2, maximum=24)

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        blocks = split_blocks(instance)
        step = solve_small_blocks(blocks, self.max_nodes, self.run.stop_flag)
        return None if step is None else _reduced(blocks.step.then(step))


class LowDegree(cutprice.Reduction):
    """Remove edges of weight 0, and replace nodes of degree up to 3 by edges."""

    name = "low-degree"
    problem = "maxcut"
    priority = 40

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        step = remove_low_degrees(instance)
        return None if step is None else _reduced(step)


class DominatingEdges(cutprice.Reduction):
    """Contract edges that outweigh all others at one of their ends."""

    name = "dominating-edge"
    problem = "maxcut"
    priority = 30

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        return _if_worthwhile(instance, contract_dominating_edges(instance))


class DominatingTriangles(cutprice.Reduction):
    """Contract an edge of a triangle that outweighs all others at both its ends."""

    name = "dominating-triangle"
    problem = "maxcut"
    priority = 20

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        return _if_worthwhile(instance, contract_dominating_triangles(instance))


class Blocks(cutprice.Reduction):
    """Solve connected components apart, and split them at their cut nodes."""

    name = "blocks"
    problem = "maxcut"
    priority = 10

    def reduce(self, instance: Graph) -> cutprice.Reduced | None:
        blocks = split_blocks(instance)
        if len(blocks.starts) == 2 and blocks.step.graph.n == instance.n:
            return None
        restore = blocks.step.lift
        return cutprice.Reduced(blocks.graphs(), lambda sides: restore(_joined(sides)))


def reductions() -> list[cutprice.Reduction]:
    return [Enumeration(), LowDegree(), DominatingEdges(), DominatingTriangles(), Blocks()]


def _joined(sides: Sequence[Side]) -> Side:
    return np.concatenate([np.zeros(0, dtype=np.bool_), *sides])


def _reduced(step: Step) -> cutprice.Reduced:
    parts = [step.graph] if step.graph.n else []
    return cutprice.Reduced(parts, lambda sides: step.lift(_joined(sides)), step.offset)


def _if_worthwhile(graph: Graph, step: Step | None) -> cutprice.Reduced | None:
    if step is None:
        return None
    enough = graph.m <= ALWAYS_UP_TO_EDGES or step.graph.n <= (1 - LEAST_SHARE) * graph.n
    return _reduced(step) if enough else None
