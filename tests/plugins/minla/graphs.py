"""Seeded graphs, and optima computed without the plugin."""

import functools
import itertools

import numpy as np

from cutprice_graphs import Graph

STARTS = ["tree", "mesh", "multilevel", "spectral", "annealing", "local-search"]
NEVER = np.zeros(1, dtype=np.uint8)
WEIGHTS = {
    "unit": lambda rng, m: np.ones(m),
    "whole": lambda rng, m: rng.integers(1, 10, m),
    "zeros": lambda rng, m: rng.integers(0, 3, m),
    "halves": lambda rng, m: rng.integers(1, 8, m) / 2,
    "real": lambda rng, m: rng.random(m),
    "tiny": lambda rng, m: rng.random(m) * 1e-12,
    "huge": lambda rng, m: rng.integers(1, 10, m) * 10**8 + rng.integers(0, 3, m),
    "spread": lambda rng, m: 10.0 ** rng.uniform(-6, 6, m),
}


def random_graph(n, seed, kind="whole", density=None):
    rng = np.random.default_rng([n, seed])
    pairs = np.column_stack(np.triu_indices(n, 1))
    pairs = pairs[rng.random(len(pairs)) < (density or rng.uniform(0.2, 0.8))]
    return Graph.from_edges(n, pairs, WEIGHTS[kind](rng, len(pairs)))


def assorted(sizes, seed=0):
    """One graph for each size and each kind of weights."""
    return [random_graph(n, seed + k, kind) for n in sizes for k, kind in enumerate(WEIGHTS)]


def with_twins(n, seed):
    """A graph whose nodes are copies of a few, some of the copies joined to each other."""
    rng = np.random.default_rng(seed)
    kinds = rng.integers(n // 2, size=n)
    between = np.triu(rng.integers(0, 4, (n, n)) * (rng.random((n, n)) < 0.6))
    pairs = np.column_stack(np.triu_indices(n, 1))
    weights = (between + between.T)[kinds[pairs[:, 0]], kinds[pairs[:, 1]]]
    return Graph.from_edges(n, pairs[weights > 0], weights[weights > 0])


@functools.cache
def all_orders(n):
    return np.array(list(itertools.permutations(range(n))), dtype=np.int64)


def costs(graph, orders):
    place = np.argsort(orders, axis=-1)
    return abs(place[..., graph.edges[:, 0]] - place[..., graph.edges[:, 1]]) @ graph.weights


def optimum(graph):
    """By all orders, or beyond 7 nodes by the plain recurrence over subsets."""
    if graph.n <= 7:
        return float(costs(graph, all_orders(graph.n)).min())
    subsets = np.arange(1 << graph.n)
    inside = [(subsets >> v & 1).astype(bool) for v in range(graph.n)]
    cuts, sizes = np.zeros(len(subsets)), np.sum(inside, axis=0)
    for (u, v), weight in zip(graph.edges, graph.weights, strict=True):
        cuts += weight * (inside[u] != inside[v])
    least = np.where(sizes == 0, 0.0, np.inf)
    for size in range(1, graph.n + 1):
        layer = subsets[sizes == size]
        least[layer] = cuts[layer] + least[layer ^ 1 << np.arange(graph.n)[:, None]].min(axis=0)
    return float(least[-1])
