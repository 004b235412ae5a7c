import networkx
import numpy as np
import pytest

import cutprice
from cutprice.testing import check_method
from cutprice_graphs import Graph
from cutprice_maxcut import rooted, rooted_semicut
from cutprice_maxcut.semimetric.double_cover import Cover, extend_spins
from cutprice_maxcut.semimetric.semicuts import Persistency
from tests.plugins.maxcut.semimetric.triangle_lp import triangle_lp
from tests.plugins.maxcut.small_graphs import (
    WEIGHTS,
    all_sides,
    cut_weight,
    maximum_cut,
    random_graph,
    roundoff,
)

VANILLA = {"method": "rooted", "disable": ["annealing"]}


def close(value, graph):
    return pytest.approx(value, abs=roundoff(graph) or 1e-14, rel=1e-9)


def with_field(rng, weights):
    graph = random_graph(rng, weights, n=int(rng.integers(2, 11)))
    return Graph(graph.labels, graph.edges, graph.weights * np.where(graph.edges[:, 0], 1, 2))


@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_flow_gives_the_lp_value_and_a_point_that_attains_it(weights):
    rng = np.random.default_rng(0)
    for _ in range(8):
        graph = with_field(rng, weights)
        root = int(rng.choice([0, rng.integers(graph.n)]))
        semicut = rooted_semicut(graph, root + 1)
        assert semicut.value == close(triangle_lp(graph, root), graph)
        assert semicut.value == close(graph.weights @ list(semicut.point.values()), graph)
        to_root = dict.fromkeys(semicut.near, 0) | dict.fromkeys(semicut.far, 1)
        for (u, v), x in semicut.point.items():
            a, b = to_root.get(u, 0.5), to_root.get(v, 0.5)
            assert abs(a - b) <= x <= min(a + b, 2 - a - b)


def test_a_restart_from_any_flow_gives_the_same_bound_and_a_stop_a_valid_one():
    rng = np.random.default_rng(1)
    graph = random_graph(rng, "real", n=25, density=0.4)
    cover = Cover.of(graph.n, graph.edges)
    for _ in range(30):
        weights = rng.normal(size=graph.m)
        spins = rng.choice([-1, 0, 0, 0, 1], graph.n).astype(np.int8)
        stopped, warm, cold = (
            extend_spins(one, weights, spins.copy(), np.array([stop], np.uint8))
            for one, stop in ((cover, 1), (cover, 0), (Cover.of(graph.n, graph.edges), 0))
        )
        assert warm == pytest.approx(cold) and stopped >= cold - 1e-9


@pytest.mark.parametrize("weights", [name for name in WEIGHTS if name != "negative"])
def test_persistencies_keep_a_maximum_cut(weights):
    rng, applied = np.random.default_rng(2), 0
    for graph in (with_field(rng, weights) for _ in range(30)):
        if reduced := Persistency().reduce(graph):
            applied += 1
            sides = [
                max(all_sides(p.n), key=lambda s, p=p: cut_weight(p, s)) for p in reduced.parts
            ]
            assert cut_weight(graph, reduced.lift(sides)) == close(maximum_cut(graph), graph)
            total = reduced.offset + sum(map(maximum_cut, reduced.parts))
            assert total == close(maximum_cut(graph), graph)
    assert applied


@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_search_agrees_with_brute_force(weights):
    rng = np.random.default_rng(3)
    graphs = [random_graph(rng, weights, n) for n in (1, 2, 5, 9, 12, 12)]
    check_method("maxcut", graphs, maximum_cut, options={"root": 1}, **VANILLA)
    check_method("maxcut", graphs[-1:], maximum_cut, method="rooted")


@pytest.mark.parametrize("epsilon", [0, 1.5, 5])
def test_a_search_in_small_pieces_brackets_the_optimum(epsilon, monkeypatch):
    monkeypatch.setattr(rooted, "WORK", 200)
    rng = np.random.default_rng(4)
    for graph in (random_graph(rng, "decimals", 11, 0.7) for _ in range(5)):
        result = cutprice.solve("maxcut", graph, options={"root": 3, "epsilon": epsilon}, **VANILLA)
        assert result.objective - 1e-9 <= maximum_cut(graph) <= result.bound + 1e-9
        assert result.bound - result.objective <= epsilon + 1e-9


def test_labels_and_unknown_roots():
    semicut = rooted_semicut(networkx.path_graph("abc"))
    assert (semicut.value, semicut.root, semicut.far) == (2, "b", {"a", "c"})
    with pytest.raises(cutprice.UsageError, match="no node 'z'"):
        rooted_semicut(networkx.path_graph("abc"), "z")
