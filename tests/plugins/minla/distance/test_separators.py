"""Each family holds for all orders of a few nodes, and cuts off points that are none."""

import functools

import numpy as np
import pytest

import cutprice
from cutprice_minla.distance import separators
from cutprice_minla.distance.cuts.degrees import Monotonics, SingleDegrees
from cutprice_minla.distance.cuts.forbidden import BRIDGES, PATH_STARS, Bridges, PathStars, derive
from cutprice_minla.distance.cuts.special_triangles import SpecialTriangles
from cutprice_minla.distance.cuts.stars import SparserStars, Stars
from cutprice_minla.distance.spaces import BinaryDistances, Distances, Placements
from tests.plugins.minla.distance.orders import mesh, random_graph
from tests.plugins.minla.graphs import all_orders

COMPLETE_ONLY = (Monotonics, SingleDegrees)


@functools.cache
def space_and_orders(kind, n, layout):
    graph = random_graph(n, n, 0.3)
    pairs = None if layout == "complete" else graph.edges
    y = Distances(graph, pairs, shortest_paths=layout == "paths")
    space = y if kind is Distances else kind(y)
    orders = all_orders(n)
    if kind is not Placements:
        orders = orders[orders[:, 0] < orders[:, -1]]
    return space, np.array([space.of(order) for order in orders], dtype=float)


def crowded_point(space, rng):
    """A point whose distances tend to be too short."""
    n = space.n
    if isinstance(space, BinaryDistances):
        chances = rng.uniform(0.3, 1) ** np.arange(n - 1)
        lengths = rng.choice(n - 1, (2, space.distances.size), p=chances / chances.sum())
        return np.tensordot([0.9, 0.1], np.eye(n - 1)[lengths], 1).ravel()
    if isinstance(space, Distances):
        return 1 + rng.random(space.size) ** 3 * rng.uniform(0, n - 2)
    x = np.mean([np.eye(n)[rng.permutation(n)] for _ in range(2)], axis=0)
    return np.append(crowded_point(space.distances, rng), x)


def cuts_of(separator, space, point):
    cuts = cutprice.Inequalities.of(separator.separate(space, point))
    return cuts.take(np.flatnonzero(cuts.violations(point) > 1e-6))


def count_valid_cuts(separator, n, layout):
    space, orders = space_and_orders(separator.space, n, layout)
    rng = np.random.default_rng(n)
    cuts = cutprice.Inequalities.of(
        cuts_of(separator, space, crowded_point(space, rng)) for _ in range(6)
    )
    matrix = np.zeros((len(cuts), space.size))
    owners = np.arange(len(cuts)).repeat(np.diff(cuts.indptr))
    np.add.at(matrix, (owners, cuts.indices), cuts.values)
    activities = orders @ matrix.T
    assert (activities >= cuts.lower - 1e-9).all()
    assert (activities <= cuts.upper + 1e-9).all()
    return len(cuts)


@pytest.mark.parametrize("separator", separators(), ids=lambda one: one.name)
def test_cuts_hold_for_all_orders(separator):
    assert sum(count_valid_cuts(separator, n, "complete") for n in range(3, 8)) > 0


@pytest.mark.parametrize("layout", ["paths", "edges"])
@pytest.mark.parametrize(
    "separator",
    [one for one in separators() if one.space is not Placements],
    ids=lambda one: one.name,
)
def test_cuts_hold_for_all_orders_where_pairs_are_absent(separator, layout):
    count = sum(count_valid_cuts(separator, n, layout) for n in range(3, 8))
    if isinstance(separator, COMPLETE_ONLY):
        assert count == 0


def test_shortest_paths_find_a_star_that_the_edges_alone_do_not():
    graph = mesh(3, 3)
    point = np.full(graph.m, 1.5)
    for shortest_paths in (False, True):
        space = Distances(graph, graph.edges, shortest_paths=shortest_paths)
        assert bool(len(cuts_of(Stars(), space, point))) == shortest_paths


def test_sparser_stars_have_fewer_leaves():
    space = Distances(random_graph(0, 7))
    point = np.ones(space.size)
    assert np.diff(cuts_of(Stars(), space, point).indptr).tolist() == [6] * 7
    assert np.diff(cuts_of(SparserStars(), space, point).indptr).tolist() == [3] * 7


@pytest.mark.parametrize("name", [*BRIDGES, *PATH_STARS])
def test_a_planted_tree_is_cut_off(name):
    space = BinaryDistances(Distances(random_graph(0, 24)))
    links, others, impossible = derive((BRIDGES | PATH_STARS)[name], space.n)
    ends = np.random.default_rng(1).permutation(space.n)[links]
    pairs = space.distances.index[ends[:, 0], ends[:, 1]]
    point = np.zeros(space.size)
    point[space.coordinate(pairs, np.append(impossible[-1], others))] = 0.99
    cuts = cuts_of(Bridges() if name in BRIDGES else PathStars(), space, point)
    assert len(others) in cuts.upper


def test_special_triangles_cut_off_the_thesis_example_that_the_triangles_in_y_allow():
    space = BinaryDistances(Distances(random_graph(0, 9)))
    index, point = space.distances.index, np.zeros(space.size)
    point[space.coordinate([index[3, 5], index[5, 8], index[3, 8]], [3, 3, 4])] = 0.6, 0.6, 0.9
    assert len(cuts_of(SpecialTriangles(), space, point)) > 0


@pytest.mark.parametrize("kind", [Distances, BinaryDistances, Placements])
def test_the_centre_is_the_mean_of_all_orders(kind):
    space, orders = space_and_orders(kind, 5, "complete")
    assert space.centre() == pytest.approx(orders.mean(axis=0))
