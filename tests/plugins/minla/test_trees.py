import networkx as nx
import numpy as np
import pytest

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_minla import bounds, trees
from cutprice_minla.arrangement import cost, weight_matrix
from cutprice_minla.subsets.table import optimal_order
from cutprice_minla.trees import tree_bound, tree_order
from tests.plugins.minla.graphs import NEVER, STARTS, optimum


def balanced_branches(rng, sizes):
    """Bushy subtrees at one root. If their sizes are close, the second case applies."""
    edges = []
    for size in sizes:
        first = len(edges) + 1
        edges.append((0, first))
        edges += [(first + rng.integers(min(k, 3)), first + k) for k in range(1, size)]
    return Graph.from_edges(len(edges) + 1, rng.permutation(len(edges) + 1)[np.array(edges)])


def first_case_only(graphs, monkeypatch):
    monkeypatch.setattr(trees, "_outer_count", lambda *_: 0)
    return [tree_bound(graph, NEVER) for graph in graphs]


@pytest.mark.parametrize("n", range(2, 12))
def test_every_small_tree_gets_an_optimal_order(n):
    for graph in map(as_graph, nx.nonisomorphic_trees(n)):
        order = tree_order(graph, NEVER)
        assert sorted(order) == list(range(n))
        assert cost(graph, order) == optimum(graph)


def test_both_cases_agree_with_the_table_of_subsets(monkeypatch):
    rng = np.random.default_rng(0)
    graphs = [balanced_branches(rng, rng.integers(5, 7, 3)) for _ in range(40)]
    optima = [optimal_order(weight_matrix(graph))[0] for graph in graphs]
    assert [tree_bound(graph, NEVER) for graph in graphs] == optima
    assert first_case_only(graphs, monkeypatch) != optima


def test_larger_trees_agree_with_the_search(monkeypatch):
    monkeypatch.setattr(bounds, "tree_bound", lambda *_: 0.0)
    rng = np.random.default_rng(1)
    graphs = [balanced_branches(rng, rng.integers(5, 8, count)) for count in (3, 4, 4, 5, 5)]
    results = [cutprice.solve("minla", graph, disable=STARTS) for graph in graphs]
    assert {result.status for result in results} == {"optimal"}
    assert [tree_bound(graph, NEVER) for graph in graphs] == [one.objective for one in results]


def test_no_other_number_of_outer_subtrees_is_better(monkeypatch):
    def any_count(largest, rest, anchored):
        counts = range(2 - anchored, len(list(rest.splits())) + 1, 2)
        return rng.choice(counts) if counts and rng.random() < 0.7 else 0

    rng = np.random.default_rng(2)
    sizes = [rng.integers(low, low + 4, rng.integers(3, 8)) for low in rng.integers(3, 12, 60)]
    graphs = [balanced_branches(rng, branches) for branches in sizes]
    optima = np.array([tree_bound(graph, NEVER) for graph in graphs])
    monkeypatch.setattr(trees, "_outer_count", any_count)
    for _ in range(3):
        assert ([tree_bound(graph, NEVER) for graph in graphs] >= optima).all()


@pytest.mark.parametrize("levels", range(2, 12))
def test_complete_binary_trees_meet_the_formula_of_chung(levels):
    formula = 2**levels * (levels / 3 + 5 / 18) + (-1) ** levels * 2 / 9 - 2
    assert tree_bound(as_graph(nx.balanced_tree(2, levels - 1)), NEVER) == round(formula)


def test_long_paths_and_large_stars_need_no_deep_stack():
    assert tree_bound(as_graph(nx.path_graph(10_001)), NEVER) == 10_000
    assert tree_bound(as_graph(nx.star_graph(10_000)), NEVER) == 5000 * 5001


def test_other_graphs_and_a_stopped_run_get_no_order():
    path = [(0, 1), (1, 2), (2, 3)]
    for graph in (
        Graph.from_edges(4, path, [1, 2, 1]),
        Graph.from_edges(4, [*path, (0, 3)]),
        Graph.from_edges(4, [(0, 1), (1, 2), (0, 2)]),
    ):
        assert tree_order(graph, NEVER) is None
    assert tree_order(Graph.from_edges(4, path), np.ones(1, np.uint8)) is None


def test_auto_proves_a_forest_whose_trees_have_equal_weights():
    forest = nx.disjoint_union(nx.balanced_tree(2, 9), nx.balanced_tree(2, 5))
    for u, v in forest.edges:
        forest[u][v]["weight"] = 0.5 if u < 1023 else 3
    result = cutprice.solve("minla", forest)
    assert (result.status, result.objective) == ("optimal", 3696 / 2 + 3 * 144)
