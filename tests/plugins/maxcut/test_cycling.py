import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.arrays import never_stop
from cutprice_maxcut.cycling import heuristic, search
from cutprice_maxcut.cycling.clusters import cluster_graph, cut_values
from cutprice_maxcut.cycling.replicas import REPLICAS, Annealer
from tests.plugins.maxcut.small_graphs import (
    WEIGHTS,
    all_sides,
    cut_weight,
    maximum_cut,
    random_graph,
)


def matrix_of(graph):
    upper = csr_array((graph.weights, tuple(graph.edges.T)), (graph.n, graph.n))
    return (upper + upper.T).tocsr()


def cuts_found(graph, steps):
    found = search.Search(graph, np.random.default_rng(0), never_stop())
    taken = itertools.islice(found.steps(np.zeros(graph.n, bool)), steps)
    return [cut_weight(graph, side) for _, side in taken if side is not None]


def test_a_cut_of_the_clusters_weighs_what_moving_them_gains():
    rng = np.random.default_rng(0)
    for _ in range(30):
        graph = random_graph(rng, "real", n=9)
        parents = rng.random((graph.n, rng.integers(1, 4))) < 0.5
        clusters, cluster = cluster_graph(matrix_of(graph), parents)
        moves = all_sides(clusters.shape[0])
        children = cut_weight(graph, parents[:, 0] ^ moves[:, cluster])
        gains = children - cut_weight(graph, parents[:, 0])
        assert cut_values(clusters, moves.T) == pytest.approx(gains)
        for parent in cut_weight(graph, parents.T):
            assert np.isclose(children, parent).any()


def test_the_replicas_follow_the_boltzmann_distribution():
    rng = np.random.default_rng(0)
    graph = random_graph(rng, "real", n=6, density=1)
    values, annealer = cut_weight(graph, all_sides(6)), Annealer(rng, never_stop())
    starts, weights = np.zeros((6, REPLICAS), bool), matrix_of(graph)
    samples = [annealer.anneal(weights, starts, np.ones(30)).T for _ in range(100)]
    expected = np.average(values, weights=np.exp(values))
    assert cut_weight(graph, np.array(samples)).mean() == pytest.approx(expected, abs=0.08)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_search_finds_the_optimum_of_small_graphs(weights):
    graph = random_graph(np.random.default_rng(1), weights, n=12, density=0.4)
    assert max(cuts_found(graph, 30)) == pytest.approx(maximum_cut(graph), rel=1e-5, abs=0)


def test_the_search_reaches_the_proved_optimum_of_a_torus(monkeypatch):
    monkeypatch.setattr(search, "STEP_WORK", 10**6)  # so that replicas are resampled
    torus = as_graph(nx.grid_graph((24, 24), periodic=True))
    graph = Graph(torus.labels, torus.edges, np.random.default_rng(0).normal(size=torus.m))
    values = cuts_found(graph, 100)
    assert values[-1] == pytest.approx(cutprice.solve("maxcut", graph).objective)


@pytest.mark.parametrize("method", ["branch-and-cut", "sdp"])
@pytest.mark.parametrize("time_limit", [None, 600])
def test_it_runs_beside_either_bound(monkeypatch, method, time_limit):
    for name in ("LEAST_NODES", "IDLE_CALLS", "IDLE_SECONDS"):
        monkeypatch.setattr(heuristic, name, 0)
    monkeypatch.setattr(heuristic, "SWEEPS_PER_CALL", 500)
    graph = nx.random_regular_graph(9, 70, seed=0)

    def solve(**options):
        without = ["annealing", "spanning-tree", "hyperplane"]
        settings = {"disable": without, "node_limit": 1, "time_limit": time_limit}
        return cutprice.solve("maxcut", graph, method=method, options=options, **settings)

    assert solve().objective > solve(**{"thermal-cycling.effort": 0}).objective
