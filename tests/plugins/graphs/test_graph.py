import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from cutprice import InputError
from cutprice_graphs import Graph, as_graph, layout
from tests.plugins.graphs.samples import edges


def test_edges_are_sorted_merged_and_free_of_loops():
    pairs = [(2, 1), (0, 0), (1, 0), (1, 2)]
    graph = Graph.from_edges(4, pairs, [1, 9, 0, 2])
    assert (graph.edges.tolist(), graph.weights.tolist()) == ([[0, 1], [1, 2]], [0, 3])
    assert Graph.from_edges(4, pairs).weights.tolist() == [1, 1]
    assert [part.tolist() for part in graph.adjacency] == [
        [0, 1, 3, 4, 4],
        [1, 0, 2, 1],
        [0, 0, 1, 1],
    ]


def test_networkx_graphs_keep_their_labels():
    graph = nx.MultiGraph([("a", "b"), ("a", "b", {"weight": 2}), ("c", "c")])
    assert as_graph(graph).labels == ("a", "b", "c")
    assert edges(as_graph(as_graph(graph).to_networkx())) == {("a", "b"): 3}
    assert edges(as_graph(nx.DiGraph([(1, 2), (2, 1), (3, 2)]))) == {(1, 2): 1, (2, 3): 1}


@pytest.mark.parametrize(
    "form", [np.array, np.triu, np.tril, scipy.sparse.csr_array, np.ndarray.tolist]
)
def test_symmetric_and_triangular_matrices(form):
    matrix = np.array([[5, 2, 0], [2, 0, -1], [0, -1, 0]])
    assert edges(as_graph(form(matrix))) == {(1, 2): 2, (2, 3): -1}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([[0, 1], [2, 0]], "neither symmetric nor triangular"),
        ([[0, np.nan], [np.nan, 0]], "NaN"),
        (np.zeros((2, 3)), "square"),
        ({"a": 1}, "not dict"),
        (nx.Graph([(1, 2, {"weight": "heavy"})]), "heavy"),
        (nx.Graph([(1, 2, {"weight": np.inf})]), "finite"),
        (nx.DiGraph([(1, 2, {"weight": 1}), (2, 1, {"weight": 2})]), "undirected"),
    ],
)
def test_what_is_no_graph_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(data)


@pytest.mark.parametrize("side", [4, 26])
def test_the_layout_keeps_neighbours_close_and_nodes_apart(side):
    parts = [nx.grid_2d_graph(side, side), nx.star_graph(4), nx.path_graph(2), nx.empty_graph(2)]
    graph = as_graph(nx.disjoint_union_all(parts))
    points = layout(graph) @ [1, 1j]
    assert np.abs(np.diff(points[graph.edges])).max() < 4
    assert len(np.unique(points.round(3))) == graph.n
