"""The pricer, the implications, the handler, the models' rows and the LP heuristics."""

import numpy as np
import pytest

import cutprice
from cutprice.testing import StaticNode, check_pricer
from cutprice_minla.assignment import assignment_rows
from cutprice_minla.binary_distance import BinaryDistance
from cutprice_minla.distance.models.embeddable import Embeddable
from cutprice_minla.distance.models.implications import Implications
from cutprice_minla.distance.models.pricer import Lengths
from cutprice_minla.distance.models.rows import column_costs
from cutprice_minla.distance.rounding import BorderDistance, EdgeLengths, LongestDistances
from cutprice_minla.distance.spaces import BinaryDistances, Distances, Placements
from cutprice_minla.sparse_distance import SparseDistance
from tests.plugins.minla.distance.orders import (
    LP_HEURISTICS,
    found_by,
    mesh,
    optimum,
    random_graph,
)
from tests.plugins.minla.graphs import STARTS, all_orders


def points_of(space):
    return np.array([space.of(order) for order in all_orders(space.n)])


@pytest.mark.parametrize("n", range(3, 8))
def test_the_rows_of_each_model_hold_for_all_orders(n):
    graph = random_graph(n, n, 0.1)
    complete = points_of(BinaryDistances(Distances(graph))).reshape(-1, n * (n - 1) // 2, n - 1)
    for method in (BinaryDistance(), SparseDistance(), SparseDistance(transitive=False)):
        y = method.distances(graph)
        rows, present = method.model(y), y.index[np.triu_indices(n, 1)] >= 0
        middle = complete[:, ~present][..., np.abs(np.arange(1, n) - n // 2) <= 2]
        points = np.hstack([part.reshape(len(part), -1) for part in (complete[:, present], middle)])
        activities = points @ rows.matrix.T
        assert (rows.lower <= activities).all() and (activities <= rows.upper).all()
    space = Placements(Distances(graph))
    rows = cutprice.Inequalities.of(assignment_rows(space))
    assert max(rows.violations(point).max() for point in points_of(space)) <= 0


def test_the_middle_lengths_are_counted_by_equations():
    graph = mesh(3, 4)
    y = SparseDistance().distances(graph)
    for option, equations in ((True, 5), (False, 0)):
        rows = SparseDistance(longer_the_rarer=option).model(y)
        assert (rows.lower == rows.upper).sum() == y.size + equations


def test_the_pricer_is_exact():
    space = BinaryDistances(Distances(random_graph(0, 5)))
    columns = [cutprice.Column(cost, i) for i, cost in enumerate(column_costs(space).ravel())]
    assert check_pricer(Lengths(), space, columns) > 0


def test_the_pricer_skips_excluded_lengths_and_bounds_every_order():
    space, rng = BinaryDistances(Distances(random_graph(0, 5))), np.random.default_rng(0)
    duals, upper = cutprice.Duals(rng.normal(5, 5, space.size)), rng.random(space.size) > 0.1
    priced = Lengths().price(space, duals, StaticNode(space, upper=upper))
    assert all(upper[column.indices[0]] for column in priced.columns)
    points = points_of(space)
    allowed = points[~points[:, ~upper].any(axis=1)]
    assert priced.total <= (allowed @ (column_costs(space).ravel() - duals.values)).min()


@pytest.mark.parametrize("n", [5, 6])
def test_implications_exclude_what_the_thesis_lists_and_no_order(n):
    space = BinaryDistances(Distances(random_graph(0, n)))
    points = points_of(space)
    for length in range(1, n):
        lower = np.arange(space.size) == space.coordinate(3, length)
        _, upper = Implications().propagate(space, StaticNode(space, lower=lower))
        assert not points[points[:, lower].ravel() == 1][:, upper == 0].any()
        assert (upper == 0).sum() == n - 2 + 2 * (n - 2) * (length > (n - 1) // 2)


def test_the_handler_cuts_off_exactly_the_lengths_that_fit_no_order():
    graph, rng = random_graph(1, 6, 0.2), np.random.default_rng(0)
    space = BinaryDistances(Distances(graph, graph.edges))
    points = points_of(space)
    for order in points[::37]:
        assert Embeddable().separate(space, order) is None
    for _ in range(50):
        point = np.eye(5)[rng.integers(3, size=graph.m)].ravel()
        cut = Embeddable().separate(space, point)
        assert (cut is None) == (points == point).all(axis=1).any()
        if cut is not None:
            assert points[:, cut.indices].sum(axis=1).max() <= cut.upper < point[cut.indices].sum()


@pytest.mark.parametrize("kind", [BorderDistance, LongestDistances, EdgeLengths])
def test_lp_heuristics_give_orders_from_any_point(kind):
    y, rng = Distances(random_graph(0, 12)), np.random.default_rng(0)
    space = y if kind is EdgeLengths else BinaryDistances(y)
    for point in (space.centre(), np.zeros(space.size), rng.random(space.size) ** 9):
        orders = list(kind().read(space, point))
        assert orders and all(sorted(order) == list(range(12)) for order in orders)


def test_an_order_is_read_back_from_its_own_point():
    space = BinaryDistances(Distances(random_graph(0, 9)))
    order = np.random.default_rng(0).permutation(9)
    (whole,) = LongestDistances().read(space, space.of(order))
    assert whole.tolist() in (order.tolist(), order[::-1].tolist())
    (folded,) = BorderDistance().read(space, space.of(order))
    assert ((folded == order) | (folded == order[::-1])).all()


@pytest.mark.parametrize("name", LP_HEURISTICS)
def test_each_lp_heuristic_improves_a_poor_start(name):
    graph = random_graph(5, 8, 0.3)
    others = [other for other in LP_HEURISTICS if other != name]
    result = cutprice.solve(
        "minla",
        graph,
        method="binary-distance",
        options={"separation.max_root_rounds": 1},
        disable=STARTS + others,
        node_limit=1,
    )
    assert found_by(result)[name] > 0
    assert result.objective == optimum(graph)
