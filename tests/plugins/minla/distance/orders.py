"""Small connected graphs and their optimum by brute force; and ways to weaken a search."""

import itertools

import numpy as np

from cutprice_graphs import Graph
from cutprice_minla.distance import separators
from cutprice_minla.meshes import mesh_edges
from tests.plugins.minla.graphs import STARTS, all_orders


def all_lengths(n, pairs):
    """The distance of each pair, a row per order."""
    places = all_orders(n)
    return np.abs(places[:, pairs[:, 0]] - places[:, pairs[:, 1]])


def optimum(graph):
    return (all_lengths(graph.n, graph.edges) @ graph.weights).min()


def random_graph(seed, n, density=0.5, weights=(1, 2, 3, 4, 5)):
    """A connected graph whose weights are drawn from the given ones."""
    rng = np.random.default_rng(seed)
    edges = {(int(rng.integers(node)), node) for node in range(1, n)}
    edges |= {pair for pair in itertools.combinations(range(n), 2) if rng.random() < density}
    return Graph.from_edges(n, sorted(edges), rng.choice(weights, len(edges)))


def mesh(rows, columns):
    node = np.arange(rows * columns).reshape(rows, columns)
    return Graph.from_edges(node.size, mesh_edges(node))


LP_HEURISTICS = ["border-distance", "longest-distances", "edge-lengths"]
# Without these a search starts from the identity and has to find the optimum itself.
UNAIDED = [*STARTS, *LP_HEURISTICS, "components"]
ALL_CUTS = [*(one.name for one in separators()), "triangle", "odd-cycle", "hypermetric"]


def found_by(result):
    return {component.name: component.found for component in result.components}
