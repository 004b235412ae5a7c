import itertools

import networkx as nx
import numpy as np
import pytest

from cutprice_cutcone import (
    CutCone,
    CutPolytope,
    Hypermetrics,
    OddCycles,
    Triangles,
    violated_cycles,
)


def random_space(kind, rng, density=None):
    n = int(rng.integers(1, 9))
    pairs = np.column_stack(np.triu_indices(n, 1))
    pairs = pairs[rng.random(len(pairs)) < (density or rng.choice([0.4, 0.7, 1.0]))]
    return kind(n, rng.permuted(rng.permutation(pairs), axis=1))


def random_point(space, rng):
    return [
        rng.random(space.size),
        rng.integers(0, 2, space.size).astype(float),
        rng.choice([0, 0, 0.5, 1 / 3, 1, 1], space.size),
        rng.uniform(0.6, 0.67, space.size),
    ][rng.integers(4)]


def all_cuts(space):
    sides = np.array(list(itertools.product([0, 1], repeat=space.n)))
    return (sides[:, space.pairs[:, 0]] != sides[:, space.pairs[:, 1]]).astype(float)


def as_networkx(space):
    return nx.Graph([(u, v, {"index": k}) for k, (u, v) in enumerate(space.pairs.tolist())])


def cycle_violations(space, point, longest=None):
    graph = as_networkx(space)
    for cycle in nx.chordless_cycles(graph, longest):
        x = point[[graph.edges[edge]["index"] for edge in nx.utils.pairwise(cycle, cyclic=True)]]
        for odd in map(np.array, itertools.product([False, True], repeat=len(x))):
            if odd.sum() % 2 and (odd.sum() == 1 or isinstance(space, CutPolytope)):
                yield x[odd].sum() - x[~odd].sum() - odd.sum() + 1


@pytest.mark.parametrize("kind", [CutCone, CutPolytope])
@pytest.mark.parametrize("separator", [Triangles, OddCycles, Hypermetrics])
def test_cuts_are_violated_and_hold_for_every_cut(kind, separator):
    rng, found = np.random.default_rng(1), 0
    for _ in range(80):
        space = random_space(kind, rng)
        point = random_point(space, rng)
        cuts = separator().separate(space, point)
        assert (cuts.violations(point) > 0).all()
        assert all(cuts.violations(cut).max(initial=0) <= 0 for cut in all_cuts(space))
        assert kind is CutPolytope or not cuts.upper.any()
        found += len(cuts)
    assert found > 100


@pytest.mark.parametrize("kind", [CutCone, CutPolytope])
def test_cycle_separation_is_exact_and_chordless(kind):
    rng, separator = np.random.default_rng(2), OddCycles()
    for _ in range(400):
        space = random_space(kind, rng, density=rng.choice([0.35, 0.5]))
        point = random_point(space, rng)
        cuts, graph = separator.separate(space, point), as_networkx(space)
        assert bool(len(cuts)) == (max(cycle_violations(space, point), default=0) > 1e-6)
        for cut in cuts:
            induced = graph.subgraph(space.pairs[cut.indices].ravel().tolist())
            assert induced.number_of_edges() == len(cut.indices) == len(induced)
        assert len({frozenset(zip(c.indices, c.values, strict=True)) for c in cuts}) == len(cuts)


@pytest.mark.parametrize("kind", [CutCone, CutPolytope])
def test_all_violated_triangles_are_found(kind):
    rng = np.random.default_rng(3)
    for _ in range(60):
        space = random_space(kind, rng)
        point = random_point(space, rng)
        expected = sorted(v for v in cycle_violations(space, point, longest=3) if v > 1e-6)
        assert sorted(Triangles().separate(space, point).violations(point)) == pytest.approx(
            expected
        )


def test_a_long_odd_cycle_is_found_despite_the_edge_penalty():
    n = 1001
    space = CutPolytope(n, [(i, (i + 1) % n) for i in range(n)])
    (cut,) = OddCycles().separate(space, np.full(n, 1 - 0.99 / n))
    assert (len(cut.indices), cut.upper) == (n, n - 1)


@pytest.mark.parametrize("scale", [1e-12, 1.0, 1e12])
def test_the_path_metric_of_k23_violates_only_a_pentagon_at_any_scale(scale):
    space = CutCone(5)
    distances = nx.floyd_warshall_numpy(nx.complete_bipartite_graph(2, 3))
    point = scale * distances[np.triu_indices(5, 1)]
    assert not len(Triangles().separate(space, point))
    assert not len(OddCycles().separate(space, point))
    assert Hypermetrics().separate(space, point).violations(point) == pytest.approx([2 * scale])


def test_a_clique_is_found_in_a_large_sparse_space():
    cliques = nx.ring_of_cliques(100, 5)
    space = CutPolytope(500, list(cliques.edges))
    point = np.where((space.pairs >= 495).all(axis=1), 2 / 3, 0.5)
    separator = Hypermetrics(trials=2000)
    found = [cut for _ in range(2) for cut in separator.separate(space, point)]
    assert {frozenset(space.pairs[cut.indices].ravel().tolist()) for cut in found} == {
        frozenset(range(495, 500))
    }


@pytest.mark.parametrize("separator", [Triangles, OddCycles])
def test_a_capped_scan_resumes_where_it_stopped(separator):
    space = CutPolytope(30)
    capped, point = separator(max_cuts=5), np.ones(space.size)
    first, second = capped.separate(space, point), capped.separate(space, point)
    assert len(first) == len(second) == 5
    assert set(first.indices) != set(second.indices)


def test_a_set_stop_flag_ends_the_cycle_search():
    space = CutPolytope(6)
    assert not len(violated_cycles(space, np.ones(space.size), stop=np.ones(1, dtype=np.uint8)))


@pytest.mark.parametrize("pairs", [[(0, 0)], [(0, 3)], [(-1, 1)], [(0, 1), (1, 0)]])
def test_bad_pairs_are_refused(pairs):
    with pytest.raises(ValueError, match="pair"):
        CutCone(3, pairs)


def test_a_point_of_the_wrong_size_is_refused():
    with pytest.raises(ValueError, match="3 coordinates"):
        violated_cycles(CutCone(3), np.zeros(2))
