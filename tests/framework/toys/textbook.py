"""The textbook models of branch-and-price, with random instances and independent optima."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass

import cutprice_assignment
import cutprice_colouring
import cutprice_cutting_stock
import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp

import cutprice
from cutprice_graphs import as_graph
from tests.framework.toys import routing

NO_HEURISTICS = ["diving", "restricted-master"]


def by_highs(costs, *rows, upper=1):
    constraints = [LinearConstraint(*row) for row in rows]
    found = milp(
        costs, integrality=1, bounds=(0, upper), constraints=constraints, options={"mip_rel_gap": 0}
    )
    assert found.status in (0, 2)
    return None if found.status else round(found.fun)


def random_jobs(seed, agents=4, jobs=12):
    rng = np.random.default_rng(seed)
    loads = rng.integers(5, 40, (agents, jobs))
    costs = 50 - loads + rng.integers(0, 8, loads.shape)
    return costs, loads, ((0.8, 0.7, 0.5)[seed % 3] * loads.sum(axis=1) / agents).astype(int)


def cheapest_assignment(instance):
    costs, loads, capacities = instance
    agents, jobs = costs.shape
    room = np.kron(np.eye(agents), np.ones(jobs)) * loads.ravel()
    return by_highs(costs.ravel(), (np.tile(np.eye(jobs), agents), 1, 1), (room, 0, capacities))


def random_orders(seed):
    rng = np.random.default_rng(seed)
    return 50, rng.choice(np.arange(8, 28), 6, replace=False), rng.integers(1, 12, 6)


def fewest_rolls(instance):
    """The arc-flow model: a variable for each width at each offset in a roll."""
    roll, widths, demands = instance
    kind, tail = np.nonzero(widths[:, None] + np.arange(roll) <= roll)
    offsets = np.arange(1, roll)[:, None]
    balance = 1.0 * (tail + widths[kind] == offsets) - (tail == offsets)
    pieces = kind == np.arange(len(widths))[:, None]
    return by_highs(1.0 * (tail == 0), (balance, 0), (pieces, demands), upper=np.inf)


def random_graph(seed):
    """Mycielski's construction makes the master fractional."""
    return as_graph(nx.mycielskian(nx.gnp_random_graph(6, 0.45, seed=seed)))


def fewest_colours(graph):
    """Each class is represented by its first node, which leaves no symmetry."""
    apart = nx.complement(nx.relabel_nodes(graph.to_networkx(), graph.labels.index))
    pairs = [(u, v) for u in range(graph.n) for v in range(u, graph.n) if u == v or v in apart[u]]
    leader, member = np.array(pairs).T
    groups = [*graph.edges.tolist(), *([v] for v in range(graph.n))]
    clashes = [
        (leader == u) * (1.0 * np.isin(member, group) - (member == u))
        for u, group in itertools.product(range(graph.n), groups)
        if u not in group
    ]
    once = member == np.arange(graph.n)[:, None]
    return by_highs(1.0 * (leader == member), (once, 1, 1), (clashes, -np.inf, 0))


@dataclass
class Model:
    problem: str
    plugins: list
    instance: Callable
    optimum: Callable
    method: str = "auto"

    @property
    def keywords(self):
        keywords = {"plugins": self.plugins, "method": self.method, "disable": NO_HEURISTICS}
        return keywords | {"node_limit": 500}  # a search that would never end fails instead

    def solve(self, instance, **keywords):
        return cutprice.solve(self.problem, instance, **self.keywords | keywords)

    @functools.cached_property
    def branching_instance(self):
        """The first that is still open after two nodes."""
        instances = map(self.instance, range(100))
        return next(i for i in instances if self.solve(i, node_limit=2).status == "node_limit")


MODELS = {
    "assignment": Model("assignment", [cutprice_assignment], random_jobs, cheapest_assignment),
    "cutting-stock": Model("cutting-stock", [cutprice_cutting_stock], random_orders, fewest_rolls),
    "colouring": Model("colouring", [cutprice_colouring], random_graph, fewest_colours),
    "twins": Model("routing", routing.PLUGINS, routing.random_map, routing.optimum, "twins"),
    "q-routes": Model("routing", routing.PLUGINS, routing.random_map, routing.optimum, "q-routes"),
}
