import networkx as nx
import numpy as np
import pytest

import cutprice
from cutprice_graphs import Graph, as_graph
from cutprice_maxcut.reductions.components import Blocks, DominatingTriangles, LowDegree, reductions
from tests.plugins.maxcut.small_graphs import (
    WEIGHTS,
    cut_weight,
    maximum_cut,
    random_graph,
    roundoff,
)


@pytest.mark.parametrize("reduction", reductions(), ids=lambda reduction: reduction.name)
def test_a_reduction_keeps_the_optimum_and_lifts_any_cut(reduction):
    rng, applied = np.random.default_rng(0), 0
    for weights in [*WEIGHTS] * 30:
        graph = random_graph(rng, weights)
        reduced = reduction.reduce(graph)
        if reduced is None:
            continue
        applied += 1
        assert reduced.offset >= -roundoff(graph)
        optimum = reduced.offset + sum(maximum_cut(part) for part in reduced.parts)
        assert optimum == pytest.approx(maximum_cut(graph), rel=0, abs=roundoff(graph))
        sides = [rng.random(part.n) < 0.5 for part in reduced.parts]
        promised = reduced.offset + sum(map(cut_weight, reduced.parts, sides))
        lifted = cut_weight(graph, reduced.lift(sides))
        assert lifted == pytest.approx(promised, rel=1e-13, abs=roundoff(graph))
    assert applied > 40


def test_blocks_are_the_biconnected_components():
    for seed in range(40):
        graph = nx.gnm_random_graph(30, 20 + seed, seed)
        graph.add_node(30)
        parts = Blocks().reduce(as_graph(graph)).parts
        expected = sorted(map(len, nx.biconnected_component_edges(graph)))
        assert sorted(part.m for part in parts) == expected


def test_a_heavy_balanced_triangle_is_contracted_and_a_frustrated_one_is_not():
    def k6(weight):
        edges = np.column_stack(np.triu_indices(6, 1))
        return Graph.from_edges(6, edges, np.where(edges[:, 1] < 3, weight, 1.0))

    assert DominatingTriangles().reduce(k6(-2.0)).parts[0].n == 5
    assert DominatingTriangles().reduce(k6(2.0)) is None


def test_a_long_cascade_of_low_degrees_goes_in_one_step():
    n = 30000
    strip = [(i, i + step) for step in (1, 2, 3) for i in range(n - step)]
    graph = Graph.from_edges(n, strip, np.random.default_rng(0).integers(-9, 10, len(strip)))
    reduced = LowDegree().reduce(graph)
    assert not reduced.parts
    assert cut_weight(graph, reduced.lift([])) == reduced.offset


def test_two_huge_weights_at_a_node_do_not_swallow_its_third():
    clique = np.column_stack(np.triu_indices(5, 1)).tolist()
    graph = Graph.from_edges(6, [*clique, (0, 5), (1, 5), (2, 5)], [1] * 10 + [-1e20, -1e20, 0.5])
    reduced = LowDegree().reduce(graph)
    assert reduced.offset + maximum_cut(reduced.parts[0]) == 6.5


def test_a_chain_of_cliques_needs_no_search():
    graph = nx.Graph()
    for first in range(0, 2000, 5):
        graph.add_edges_from(nx.complete_graph(range(first, first + 6)).edges)
    result = cutprice.solve("maxcut", graph, method="branch-and-cut")
    assert (result.status, result.objective, result.nodes) == ("optimal", 400 * 9, 0)
