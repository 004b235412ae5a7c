"""A plugin as a user of release 0.1.0 wrote it, with every hook. It is never edited.

The problem is a cheapest vertex cover. A file has a line of costs, then a line for each edge.
"""

import collections
import itertools
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice.io import Source

called = collections.Counter()


@dataclass(frozen=True)
class Network:
    costs: np.ndarray
    edges: np.ndarray


class Nodes(cutprice.Space):
    def __init__(self, network):
        super().__init__(len(network.costs))
        self.network = network


class LazyNodes(Nodes):
    pass


class Cover(cutprice.Problem):
    """The cheapest set of nodes that touches every edge."""

    name = "pinned-cover"
    sense = "min"

    def evaluate(self, instance, solution):
        called["problems"] += 1
        if not solution[instance.edges].any(axis=1).all():
            raise cutprice.InvalidSolution("an edge is not covered")
        return instance.costs @ solution

    def encode(self, instance, solution):
        return {"nodes": np.flatnonzero(solution)}

    def decode(self, instance, encoded):
        return np.isin(np.arange(len(instance.costs)), encoded["nodes"])

    def step(self, instance):
        return 1.0


class CoverFile(cutprice.Reader):
    """Costs, then edges."""

    name = "pinned-file"
    reads = "pinned-cover"

    def detect(self, source: Source):
        return 1.0

    def read(self, source: Source):
        called["readers"] += 1
        costs, *edges = [[int(word) for word in line.split()] for line in source.text.splitlines()]
        return Network(np.array(costs), np.array(edges))


class RandomNetwork(cutprice.Generator):
    """A random graph, and one more node without edges."""

    name = "pinned-random"
    problem = "pinned-cover"
    nodes = cutprice.Option(12, "The number of nodes with edges.", minimum=2)

    def generate(self, rng):
        called["generators"] += 1
        pairs = [p for p in itertools.combinations(range(self.nodes), 2) if rng.random() < 0.5]
        rows = [rng.integers(10, 14, self.nodes + 1), *pairs]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)


class Bars(cutprice.Plot):
    """The costs of the chosen nodes."""

    name = "pinned-bars"
    problem = "pinned-cover"

    def draw(self, figure, instance, solution):
        called["plots"] += 1
        figure.add_subplot().bar(solution["nodes"], instance.costs[solution["nodes"]])


class LastNode(cutprice.Reduction):
    """Drops the last node if it has no edge."""

    name = "pinned-last-node"
    problem = "pinned-cover"

    def reduce(self, instance):
        called["reductions"] += 1
        if instance.edges.max() == len(instance.costs) - 1:
            return None
        part = Network(instance.costs[:-1], instance.edges)
        return cutprice.Reduced([part], lambda solutions: np.append(solutions[0], False))


class Cutting(cutprice.Method):
    """Branch-and-cut with lazy edges."""

    name = "cutting"
    problem = "pinned-cover"

    def solve(self, instance, run):
        called["methods"] += 1
        space = LazyNodes(instance)
        model = cutprice.Formulation(lambda point: point[space] > 0.5)
        model.variables(space, instance.costs)
        run.search(model)


class Pricing(cutprice.Method):
    """Branch-and-price with a column for each node."""

    name = "pricing"
    problem = "pinned-cover"

    def solve(self, instance, run):
        space = Nodes(instance)
        rows = np.eye(space.size)[instance.edges].sum(axis=1)
        model = cutprice.Formulation(lambda point: point[space] > 0.5)
        model.priced(space, max_total=space.size)
        model.constrain(space, upper=1)
        model.constrain({space: rows}, lower=1)
        run.search(model)


class Exploring(cutprice.Method):
    """A search of its own, on an edge that is not covered yet."""

    name = "exploring"
    problem = "pinned-cover"

    def solve(self, instance, run):
        def expand(subproblem):
            run.count_nodes(1)
            taken = subproblem.decisions or []
            chosen = np.isin(np.arange(len(instance.costs)), taken)
            left = instance.edges[~chosen[instance.edges].any(axis=1)]
            if not len(left):
                with run.timing("heuristic", "pinned-leaves") as row:
                    row.found += run.submit(chosen)
                return []
            children = [[*taken, int(node)] for node in left[0]]
            return [cutprice.Subproblem(c, float(instance.costs[c].sum())) for c in children]

        run.note("The search is depth first.")
        run.report(edges=len(instance.edges))
        run.explore(expand, depth_first=True)


class Edges(cutprice.ConstraintHandler):
    """Each edge has an end in the cover."""

    name = "pinned-edges"
    space = LazyNodes

    def separate(self, space, point):
        called["constraint_handlers"] += 1
        return [cutprice.Inequality(edge, 1, lower=1) for edge in space.network.edges]


class Triangles(cutprice.Separator):
    """Each triangle has two nodes in the cover."""

    name = "pinned-triangles"
    space = Nodes

    def separate(self, space, point):
        called["separators"] += 1
        edges = set(map(tuple, space.network.edges.tolist()))
        triples = list(itertools.combinations(range(space.size), 3))
        for index in self.scan.order(len(triples)):
            self.scan.advance(1)
            if edges.issuperset(itertools.combinations(triples[index], 2)):
                yield cutprice.Inequality(triples[index], 1, lower=2)


class CheapestNode(cutprice.Pricer):
    """The node of least reduced cost."""

    name = "pinned-cheapest"
    space = Nodes

    def price(self, space, duals, node):
        called["pricers"] += 1
        columns = [cutprice.Column(cost, [k]) for k, cost in enumerate(space.network.costs)]
        return [min(columns, key=duals.reduced_cost)]


class InOrOut(cutprice.BranchingRule):
    """Branches on the most fractional node."""

    name = "pinned-in-or-out"
    space = Nodes

    def branch(self, space, node):
        called["branching_rules"] += 1
        k = int(np.argmin(np.abs(node.point - 0.5)))
        if not 0.01 < node.point[k] < 0.99:
            return None
        return [cutprice.Inequality([k], 1, lower=1), cutprice.Inequality([k], 1, upper=0)]


class Everything(cutprice.Heuristic):
    """All nodes."""

    name = "pinned-everything"
    problem = "pinned-cover"

    def construct(self, instance):
        called["heuristics"] += 1
        yield np.ones(len(instance.costs), bool)


class Neighbours(cutprice.Propagator):
    """The neighbours of a node that is out are in."""

    name = "pinned-neighbours"
    space = LazyNodes

    def propagate(self, space, node):
        called["propagators"] += 1
        edges, lower = space.network.edges, node.lower.copy()
        lower[edges[:, ::-1][node.upper[edges] < 0.5]] = 1
        return lower, node.upper


class FixedCosts(cutprice.Relaxation):
    """The cost of the nodes that are in."""

    name = "pinned-fixed-costs"
    space = LazyNodes

    def relax(self, space, node):
        called["relaxations"] += 1
        return cutprice.Relaxed(float(space.network.costs @ node.lower))


@cutprice.hookimpl
def cutprice_problems():
    return [Cover()]


@cutprice.hookimpl
def cutprice_methods():
    return [Cutting(), Pricing(), Exploring()]


@cutprice.hookimpl
def cutprice_readers():
    return [CoverFile()]


@cutprice.hookimpl
def cutprice_generators():
    return [RandomNetwork()]


@cutprice.hookimpl
def cutprice_plots():
    return [Bars()]


@cutprice.hookimpl
def cutprice_reductions():
    return [LastNode()]


@cutprice.hookimpl
def cutprice_pricers():
    return [CheapestNode()]


@cutprice.hookimpl
def cutprice_constraint_handlers():
    return [Edges()]


@cutprice.hookimpl
def cutprice_separators():
    return [Triangles()]


@cutprice.hookimpl
def cutprice_branching_rules():
    return [InOrOut()]


@cutprice.hookimpl
def cutprice_heuristics():
    return [Everything()]


@cutprice.hookimpl
def cutprice_propagators():
    return [Neighbours()]


@cutprice.hookimpl
def cutprice_relaxations():
    return [FixedCosts()]
