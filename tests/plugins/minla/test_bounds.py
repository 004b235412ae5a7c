import networkx as nx
import numpy as np
import pytest

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_minla import dynamic_programming as method
from cutprice_minla.arrangement import cost
from cutprice_minla.bounds import lower_bounds
from cutprice_minla.bounds.counting import (
    degree_bound,
    edge_bound,
    mesh_bound,
    path_bound,
    star_bound,
)
from cutprice_minla.bounds.cut_tree import gomory_hu_bound
from cutprice_minla.bounds.eigenvalue import _positive_definite, eigenvalue_bound
from cutprice_minla.meshes import mesh_edges, mesh_optimum, mesh_order
from tests.plugins.minla.graphs import NEVER, assorted, optimum, random_graph

BOUNDS = [
    degree_bound,
    star_bound,
    edge_bound,
    path_bound,
    mesh_bound,
    gomory_hu_bound,
    eigenvalue_bound,
]


def shuffled_mesh(rows, columns):
    nodes = np.random.default_rng(0).permutation(rows * columns).reshape(rows, columns)
    return nodes, Graph.from_edges(nodes.size, mesh_edges(nodes))


@pytest.mark.parametrize("stop", [0, 1])
def test_no_bound_exceeds_the_optimum(stop):
    for graph in assorted([1, 2, 3, 4, 6, 9, 10]):
        best = optimum(graph)
        for bound in BOUNDS:
            assert 0 <= bound(graph, np.full(1, stop, dtype=np.uint8)) <= best * (1 + 1e-13)


@pytest.mark.parametrize(
    ("bound", "graph"),
    [
        (degree_bound, nx.path_graph(2)),
        (star_bound, nx.star_graph(7)),
        (edge_bound, nx.complete_graph(7)),
        (path_bound, nx.power(nx.path_graph(9), 3)),
        (gomory_hu_bound, nx.cycle_graph(9)),
        (eigenvalue_bound, nx.complete_graph(7)),
        (mesh_bound, nx.grid_2d_graph(3, 4)),
    ],
)
def test_each_bound_is_tight_on_some_graph(bound, graph):
    assert bound(as_graph(graph), NEVER) == pytest.approx(optimum(as_graph(graph)), rel=1e-5)


def test_the_cut_tree_weighs_as_much_as_networkx_finds():
    for seed in range(5):
        graph = random_graph(14, seed)
        tree = nx.gomory_hu_tree(graph.to_networkx(), capacity="weight")
        assert gomory_hu_bound(graph, NEVER) == tree.size("weight")


def test_the_eigenvalue_of_a_large_graph_is_confirmed_from_below():
    cube = as_graph(nx.hypercube_graph(9))
    exact = 2 * (512**2 - 1) / 6
    assert 0.97 * exact < eigenvalue_bound(cube, NEVER) <= exact


@pytest.mark.parametrize("least", [-1e-6, 1e-6])
def test_the_factorisation_tells_the_sign_of_the_least_eigenvalue(least):
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(300, 300)))[0]
    assert _positive_definite(basis * np.linspace(least, 1, 300) @ basis.T, NEVER) == (least > 0)


@pytest.mark.parametrize("shape", [(1, 4), (2, 2), (2, 6), (3, 3), (5, 3), (4, 4)])
def test_the_mesh_formula_is_the_optimum(shape):
    assert mesh_optimum(*shape)[0] == optimum(shuffled_mesh(*shape)[1])


@pytest.mark.parametrize("shape", [(2, 5), (6, 6), (7, 7), (9, 14), (20, 11), (33, 33)])
def test_a_mesh_is_found_and_ordered_at_the_cost_of_the_formula(shape):
    nodes, graph = shuffled_mesh(*shape)
    assert sorted(mesh_order(nodes)) == list(range(graph.n))
    assert cost(graph, mesh_order(nodes)) == mesh_optimum(*shape)[0] == mesh_bound(graph, NEVER)


def test_a_stopped_run_computes_no_bound():
    assert not list(lower_bounds(random_graph(9, 0), np.ones(1, dtype=np.uint8)))


def test_the_search_confirms_the_formula_on_a_mesh_with_larger_corners(monkeypatch):
    monkeypatch.setattr(method, "lower_bound", lambda graph, stop: 0.0)
    result = cutprice.solve("minla", shuffled_mesh(7, 8)[1])
    assert result.nodes > 0
    assert (result.status, result.objective) == ("optimal", mesh_optimum(7, 8)[0])
