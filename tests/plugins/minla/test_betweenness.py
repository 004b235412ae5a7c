import itertools

import numpy as np
import pytest

import cutprice
from cutprice.testing import check_method, check_separator
from cutprice_graphs import Graph
from cutprice_minla.betweenness import families
from cutprice_minla.betweenness.cuts import Arrangement, Stars, Triples
from cutprice_minla.betweenness.pentagons import pentagons
from cutprice_minla.betweenness.space import BetweennessSpace
from cutprice_minla.betweenness.walks import ParityGraphs
from tests.plugins.minla.graphs import NEVER, STARTS, all_orders, assorted, optimum, random_graph

FAMILIES = [families.odd_cycles, families.triples, families.stars, pentagons]


def between(graph):
    place = np.argsort(all_orders(graph.n), axis=1)[:, :, None]
    ends = place[:, graph.edges, 0][:, None]
    inside = (ends.min(axis=-1) < place) & (place < ends.max(axis=-1))
    return inside.reshape(len(place), -1).astype(float)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("density", [0.4, 0.8])
def test_rows_hold_for_all_orders_and_cut_off_the_point(family, density):
    graph, rng, count = random_graph(7, 2, density=density), np.random.default_rng(0), 0
    points = between(graph)
    for scale in (0.1, 0.3, 0.6, 1.0, 1.0, 1.0):
        x = scale * rng.random(points.shape[1]) ** 2
        graphs = ParityGraphs(graph, x, 0.001, NEVER)
        rows = families.write_out(graphs, family(graphs, rng))
        assert (rows.matrix @ x < rows.lower).all()
        assert (points @ rows.matrix.T >= rows.lower).all()
        count += len(rows.lower)
    assert count > 0


@pytest.mark.parametrize("family", FAMILIES)
def test_recipes_split_each_row_into_valid_inequalities_of_layers(family):
    n, rng = 6, np.random.default_rng(1)
    graph = random_graph(n, 0, density=0.8)
    graphs = ParityGraphs(graph, rng.random(n * graph.m) ** 3, 0.001, NEVER)
    rows = families.write_out(graphs, family(graphs, rng))
    sides = np.array(list(itertools.product([0, 1], repeat=n)))
    apart = sides[:, :, None] != sides[:, None, :]
    assert len(rows.lower)
    for row, lower, recipe in zip(
        rows.matrix.toarray(), rows.lower, rows.recipes.toarray(), strict=True
    ):
        equations, floors = recipe[: n**3].reshape(n, n, n), recipe[n**3 :]
        assert equations.sum() + floors.sum() == lower
        everywhere = sum(equations.transpose(axes) for axes in itertools.permutations(range(3)))
        on_edges = apart[:, graph.edges[:, 0], graph.edges[:, 1]] @ row.reshape(n, -1).T
        assert (on_edges - np.einsum("sij,kij->sk", apart, everywhere) / 2 >= floors).all()


@pytest.mark.parametrize("separator", [Triples(), Stars()])
def test_separators_keep_all_orders(separator):
    graph = random_graph(6, 1, density=0.7)
    check_separator(separator, BetweennessSpace(graph), between(graph), instance=graph)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_is_recovered_from_its_point(seed):
    rng = np.random.default_rng(seed)
    tree = [(v, rng.integers(v)) for v in range(1, 12)]
    space = BetweennessSpace(Graph.from_edges(12, [*tree, *rng.integers(12, size=(3 * seed, 2))]))
    order = rng.permutation(12)
    assert space.order_of(space.point_of(order)).tolist() in (order.tolist(), order[::-1].tolist())


@pytest.mark.parametrize("edges", [[(0, 1), (0, 2), (0, 3)], [(0, 1), (1, 2), (2, 3), (0, 3)]])
def test_the_handler_accepts_exactly_the_points_of_orders(edges):
    graph = Graph.from_edges(4, edges)
    space, feasible = BetweennessSpace(graph), {tuple(point) for point in between(graph)}
    whole = itertools.product(*[(0.0, 1.0) if free else (0.0,) for free in space.possible.ravel()])
    others = [point for point in whole if point not in feasible]
    check_separator(Arrangement(), space, feasible, points=feasible, infeasible=others)


def test_the_method_agrees_with_brute_force():
    graphs = assorted([2, 3, 5, 8])
    check_method("minla", graphs, optimum, method="betweenness", disable=[*STARTS, "components"])


def test_the_handler_alone_makes_the_method_exact():
    off = [*STARTS, "odd-cycle", "triple", "betweenness-star"]
    check_method("minla", assorted([6])[:3], optimum, method="betweenness", disable=off)


def test_a_model_that_is_too_large_is_refused():
    with pytest.raises(cutprice.UsageError, match="variables"):
        cutprice.solve("minla", random_graph(200, 0, density=0.3), method="betweenness")
