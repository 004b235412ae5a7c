import numpy as np
import pytest

from cutprice_maxcut import find_cut, improve_cuts
from cutprice_maxcut.heuristics import best_of_both, round_by_tree
from cutprice_maxcut.weights import cut_edges
from tests.plugins.maxcut.small_graphs import (
    WEIGHTS,
    cut_weight,
    maximum_cut,
    random_graph,
    roundoff,
)


def as_matrix(graph):
    matrix = np.zeros((graph.n, graph.n))
    matrix[tuple(graph.edges.T)] = graph.weights
    return matrix + matrix.T


@pytest.mark.parametrize("steps", [0, 50])
@pytest.mark.parametrize("form", [as_matrix, lambda graph: graph], ids=["matrix", "graph"])
def test_improved_cuts_are_local_optima_with_the_stated_weight(form, steps):
    rng = np.random.default_rng(0)
    for weights in [*WEIGHTS] * 5:
        graph = random_graph(rng, weights, n=int(rng.integers(1, 30)))
        starts = rng.random((4, graph.n)) < 0.5
        sides, values = improve_cuts(form(graph), starts, steps=steps, rng=rng)
        slack = 1e-10 * np.abs(graph.weights).max(initial=0)
        assert values == pytest.approx(cut_weight(graph, sides), rel=1e-13, abs=roundoff(graph))
        assert (values >= cut_weight(graph, starts) - slack).all()
        neighbours = sides[:, None] ^ np.eye(graph.n, dtype=bool)
        assert (cut_weight(graph, neighbours).max(axis=1) <= values + slack).all()


@pytest.mark.parametrize("weights", ["unit", "signs", "real", "tiny", "huge"])
def test_find_cut_reaches_the_optimum_of_small_graphs(weights):
    rng = np.random.default_rng(1)
    for _ in range(10):
        graph = random_graph(rng, weights)
        assert find_cut(graph, rng=rng)[1] == pytest.approx(maximum_cut(graph), abs=roundoff(graph))


def test_the_same_seed_gives_the_same_cut():
    graph = random_graph(np.random.default_rng(2), "signs", n=100, density=0.05)
    first, second = (find_cut(graph, rng=np.random.default_rng(7))[0] for _ in range(2))
    assert (first == second).all()


def test_a_set_stop_flag_leaves_the_start():
    graph = random_graph(np.random.default_rng(3), "unit", n=20, density=0.5)
    sides, values = improve_cuts(graph, np.zeros(20), steps=10**12, stop=np.ones(1, np.uint8))
    assert not sides.any()
    assert values == [0]


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="symmetric"):
        improve_cuts(np.triu(np.ones((3, 3))), np.zeros(3))
    with pytest.raises(ValueError, match="3 nodes"):
        improve_cuts(np.ones((3, 3)), np.zeros(4))


def test_tree_rounding_recovers_a_blurred_cut():
    rng = np.random.default_rng(4)
    graph = random_graph(rng, "unit", n=40, density=0.3)
    cut = cut_edges(graph, rng.random(40) < 0.5)
    point = np.abs(cut - rng.uniform(0, 0.3, graph.m))
    point[::5] = 0.45
    assert (cut_edges(graph, round_by_tree(graph, point)) == cut).all()


def test_two_cuts_combine_into_one_at_least_as_heavy():
    rng, gains = np.random.default_rng(5), []
    for _ in range(50):
        graph = random_graph(rng, "zeros", n=30, density=0.08)
        pair = rng.random((2, 30)) < 0.5
        gains.append(cut_weight(graph, best_of_both(graph, *pair)) - cut_weight(graph, pair).max())
    assert min(gains) >= 0
    assert np.mean(gains) > 1
