"""The start heuristics, as components."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Order, cost
from cutprice_minla.heuristics.annealing import anneal
from cutprice_minla.heuristics.local_search import improve
from cutprice_minla.heuristics.multilevel import v_cycle
from cutprice_minla.meshes import disjoint_meshes, mesh_order
from cutprice_minla.spectrum import fiedler_vector
from cutprice_minla.trees import tree_order

FULL_EFFORT_NODES = 100  # smaller graphs need less
FULL_EFFORT_SIZE = 4000  # nodes and edges; on larger graphs the total work stays the same
LEVEL_SWEEPS = 30


class StartHeuristic(cutprice.Heuristic):
    """Proposes orders, which the local search then improves."""

    problem = "minla"
    chains = False

    def proposals(self, graph: Graph) -> Iterator[Order]:
        raise NotImplementedError

    def construct(self, instance: Graph) -> Iterator[Order]:
        if instance.n < 3 or not instance.weights.any():
            return
        for order in self.proposals(instance):
            yield order
            if not self.done:
                yield improve(instance, order, self.run.stop_flag, self.chains)
            if self.done:
                return

    @property
    def done(self) -> bool:
        return self.run.stopped or self.run.solved

    def best(self, graph: Graph) -> Order:
        incumbent = self.run.incumbent
        return np.arange(graph.n) if incumbent is None else np.asarray(incumbent, dtype=np.int64)


def scaled(effort: int, graph: Graph) -> int:
    """The share of an option's effort that suits the size of the graph."""
    share = min(graph.n / FULL_EFFORT_NODES, 1.0, FULL_EFFORT_SIZE / (graph.n + graph.m))
    return max(round(effort * share), 1)


class Tree(StartHeuristic):
    """The optimal order of a tree with equal weights."""

    name = "tree"
    priority = 60

    def proposals(self, graph: Graph) -> Iterator[Order]:
        if (order := tree_order(graph, self.run.stop_flag)) is not None:
            self.run.prove(cost(graph, order))  # or the other heuristics might run before any bound
            yield order


class Mesh(StartHeuristic):
    """The optimal order of a rectangular mesh, where one spans the graph."""

    name = "mesh"
    priority = 50

    def proposals(self, graph: Graph) -> Iterator[Order]:
        mesh = next(disjoint_meshes(graph, self.run.stop_flag), None)
        if mesh is not None and mesh.size == graph.n:
            yield mesh_order(mesh)


class Multilevel(StartHeuristic):
    """Annealing on a hierarchy of ever finer graphs."""

    name = "multilevel"
    priority = 40
    starts = cutprice.Option(16, "Runs from nothing, and as many from the best order.", minimum=1)

    def proposals(self, graph: Graph) -> Iterator[Order]:
        starts, rng, stop = scaled(self.starts, graph), self.run.rng, self.run.stop_flag
        for start in range(2 * starts):
            guide = None if start < starts else self.best(graph)
            yield v_cycle(graph, guide, rng, stop, LEVEL_SWEEPS)


class Spectral(StartHeuristic):
    """Spectral sequencing: the nodes in the order of the Laplacian's second eigenvector."""

    name = "spectral"
    priority = 30

    def proposals(self, graph: Graph) -> Iterator[Order]:
        order = np.argsort(fiedler_vector(graph, self.run.stop_flag), kind="stable")
        # Polishing is wasted on a large graph's order that is far behind.
        if graph.n + graph.m <= FULL_EFFORT_SIZE or cost(graph, order) < 1.2 * self.run.objective:
            yield order


class Annealing(StartHeuristic):
    """Simulated annealing with insertion moves, each run reheating the best order."""

    name = "annealing"
    priority = 20
    starts = cutprice.Option(6, "The number of runs.", minimum=1)
    sweeps = cutprice.Option(1000, "How often a run moves each node.", minimum=1)

    def proposals(self, graph: Graph) -> Iterator[Order]:
        rng, stop = self.run.rng, self.run.stop_flag
        for _ in range(self.starts):
            heat = rng.uniform(4.0, 20.0)
            yield anneal(graph, self.best(graph), rng, stop, scaled(self.sweeps, graph), heat)


class LocalSearch(StartHeuristic):
    """Multi-start insertion, reversal, local enumeration, 2-exchange and Kernighan-Lin."""

    name = "local-search"
    priority = 10
    chains = True
    starts = cutprice.Option(8, "Starts: the best order, then random ones.", minimum=1)

    def proposals(self, graph: Graph) -> Iterator[Order]:
        yield self.best(graph)
        for _ in range(scaled(self.starts, graph) - 1):
            yield self.run.rng.permutation(graph.n)
