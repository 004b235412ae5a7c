"""Vehicle routing with unit demands, priced from a list of all routes or of all q-routes."""

import collections
import functools
import itertools
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice import Column, Columns, Filter

STOPS = 3


@dataclass(frozen=True, eq=False)
class Map:
    """Place 0 is the depot. `fleet` is the least and the largest number of routes."""

    distances: np.ndarray
    fleet: tuple

    @property
    def customers(self):
        return range(1, len(self.distances))

    def length(self, route):
        return sum(self.distances[arc] for arc in arcs(route))


def arcs(route):
    return list(itertools.pairwise([0, *route, 0]))


def random_map(seed, customers=7):
    places = np.random.default_rng(seed).integers(0, 100, (customers + 1, 2))
    distances = np.rint(np.linalg.norm(places[:, None] - places, axis=2))
    return Map(distances, [(3, customers), (3, 3), (4, 5)][seed % 3])


def optimum(instance):
    @functools.cache
    def best(left, used):
        if not left:
            return 0 if instance.fleet[0] <= used <= instance.fleet[1] else np.inf
        routes = (r for k in range(STOPS) for r in itertools.permutations(left, k + 1))
        return min(
            instance.length(route) + best(left.difference(route), used + 1)
            for route in routes
            if min(left) in route
        )

    return best(frozenset(instance.customers), 0)


class Routing(cutprice.Problem):
    name = "routing"

    def evaluate(self, instance, routes):
        if sorted(itertools.chain(*routes)) != list(instance.customers):
            raise cutprice.InvalidSolution("each customer is visited once")
        if max(map(len, routes)) > STOPS or not (
            instance.fleet[0] <= len(routes) <= instance.fleet[1]
        ):
            raise cutprice.InvalidSolution("the fleet cannot do it")
        return sum(map(instance.length, routes))

    def step(self, instance):
        return 1


class Listed(cutprice.Space):
    def __init__(self, size, columns):
        super().__init__(size)
        self._columns = Columns.of(columns)


class Visits(Listed):
    """A route and its reverse are twins: they differ only in their data."""


class Twins(cutprice.Method):
    name, problem = "twins", "routing"

    def solve(self, instance, run):
        routes = (
            r for k in range(STOPS) for r in itertools.permutations(instance.customers, k + 1)
        )
        columns = [Column(instance.length(r), np.subtract(r, 1), data=list(r)) for r in routes]
        visits = Visits(len(instance.customers), columns)
        model = cutprice.Formulation(lambda point: [c.data for c, _ in point.columns(visits)])
        model.priced(visits, count=instance.fleet)
        model.constrain(visits, 1, 1)
        run.search(model)


class QRoutes(cutprice.Method):
    """A walk may come back to a customer, so whole edges can be made of fractional columns."""

    name, problem = "q-routes", "routing"
    integer = "image"

    def solve(self, instance, run):
        edges = list(itertools.combinations(range(len(instance.distances)), 2))
        walks = (
            w for k in range(STOPS) for w in itertools.product(instance.customers, repeat=k + 1)
        )
        columns = [
            Column(instance.length(walk), [edges.index(tuple(sorted(arc))) for arc in arcs(walk)])
            for walk in walks
            if all(a != b for a, b in arcs(walk))
        ]
        space = Listed(len(edges), columns)

        def decode(point):
            run.report(fractional=any(0.01 < value < 0.99 for _, value in point.columns(space)))
            return routes_along(
                [e for e, n in zip(edges, point[space], strict=True) for _ in range(round(n))]
            )

        model = cutprice.Formulation(decode)
        model.priced(space, integer=self.integer, count=instance.fleet)
        model.constrain({space: [[v in edge for edge in edges] for v in instance.customers]}, 2, 2)
        run.search(model)


def routes_along(edges):
    routes, here = [], 0
    while edges:
        edges.remove(edge := next(edge for edge in edges if here in edge))
        routes += [[]] * (here == 0)
        here = sum(edge) - here
        routes[-1] += [here] * (here != 0)
    return routes


class Best(cutprice.Pricer):
    """Returns its columns as arrays."""

    name, problem, space = "best", "routing", Listed

    def price(self, space, duals, node):
        columns = space._columns
        order = np.argsort(duals.cost_weight * columns.costs - columns.dot(duals.values))
        allowed = (k for k, c in zip(order, columns.take(order), strict=True) if node.allows(c))
        return columns.take(list(itertools.islice(allowed, 3)))


class ByArc(cutprice.BranchingRule):
    name, problem, space = "by-arc", "routing", Visits

    def branch(self, space, node):
        flows = collections.Counter()
        for column, value in node.columns:
            flows.update(dict.fromkeys(arcs(column.data), value))
        arc, flow = min(flows.items(), key=lambda item: abs(item[1] - 0.5))
        return [Filter([True, *arc]), Filter([False, *arc])] if 1e-6 < flow < 1 - 1e-6 else None

    def allows(self, space, data, column):
        is_used, tail, head = data
        if (tail, head) in arcs(column.data):
            return is_used
        return not (is_used and {tail, head}.intersection(column.data))


PLUGINS = [Routing, Twins, QRoutes, Best, ByArc]
