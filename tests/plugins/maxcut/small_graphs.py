"""Seeded small graphs, and their maximum cuts by brute force."""

import numpy as np

from cutprice_graphs import Graph

WEIGHTS = {
    "unit": lambda rng, m: np.ones(m),
    "signs": lambda rng, m: rng.choice([-1.0, 1.0], m),
    "zeros": lambda rng, m: rng.integers(-2, 3, m),
    "negative": lambda rng, m: -rng.random(m),
    "decimals": lambda rng, m: rng.integers(-30, 60, m) / 10,
    "real": lambda rng, m: rng.normal(size=m),
    "positive": lambda rng, m: rng.uniform(1, 2, m),
    "tiny": lambda rng, m: 1e-14 * rng.normal(size=m),
    "large": lambda rng, m: 10**9 + rng.integers(0, 5, m),
    "huge": lambda rng, m: 1e30 * rng.normal(size=m),
    "spread": lambda rng, m: np.rint(10 ** rng.uniform(0, 9, m)) * rng.choice([-1, 1], m),
    "walls": lambda rng, m: np.where(rng.random(m) < 0.15, -1e17, rng.random(m)),
    "forbidding": lambda rng, m: np.where(rng.random(m) < 0.1, -1e12, rng.integers(1, 9, m)),
}


def random_graph(rng, weights, n=None, density=None):
    n = int(rng.integers(1, 13)) if n is None else n
    pairs = np.column_stack(np.triu_indices(n, 1))
    pairs = pairs[rng.random(len(pairs)) < (rng.random() if density is None else density)]
    return Graph.from_edges(n, pairs, WEIGHTS[weights](rng, len(pairs)))


def all_sides(n):
    """Every cut once: the last node stays outside."""
    return (np.arange(2 ** max(n - 1, 0))[:, None] >> np.arange(n)) % 2 == 1


def cut_weight(graph, sides):
    return (sides[..., graph.edges[:, 0]] != sides[..., graph.edges[:, 1]]) @ graph.weights


def maximum_cut(graph):
    return cut_weight(graph, all_sides(graph.n)).max()


def roundoff(graph):
    return 1e-13 * graph.weights.clip(min=0).sum()
