import numpy as np
import pytest

import cutprice
from cutprice.testing import StaticNode, check_method
from cutprice_minla.distance.branching import RULES
from cutprice_minla.distance.branching.triples import OnTriangle
from cutprice_minla.distance.spaces import BinaryDistances, Distances
from tests.plugins.minla.distance.orders import ALL_CUTS, UNAIDED, found_by, optimum, random_graph
from tests.plugins.minla.graphs import all_orders

VARIANTS = [*(rule() for rule in RULES), OnTriangle(slack="total")]


def node_at(space, points, decisions=()):
    def seen_from(other):
        own = [one for one in decisions if (one.space or space) is other]
        return StaticNode(other, points[other], decisions=own, seen_from=seen_from)

    return seen_from(space)


def holds(child, space, points):
    """Whether the points, given for each space, meet all decisions of the child."""
    verdict = True
    for one in child:
        activity = points[one.space or space][..., one.indices] @ one.values
        verdict &= (activity >= one.lower - 1e-9) & (activity <= one.upper + 1e-9)
    return verdict


@pytest.mark.parametrize("complete", [True, False])
@pytest.mark.parametrize("rule", VARIANTS, ids=lambda rule: rule.name)
def test_each_order_is_in_one_child_and_the_point_in_none(rule, complete):
    graph, rng, branched = random_graph(3, 6), np.random.default_rng(0), 0
    y = Distances(graph, None if complete else graph.edges)
    d = BinaryDistances(y)
    space = y if rule.space is Distances else d
    orders = {home: np.array([home.of(order) for order in all_orders(6)]) for home in (d, y)}
    for _ in range(20):
        chosen, shares = rng.choice(720, 3), rng.dirichlet(np.ones(3))
        points = {home: shares @ orders[home][chosen] for home in (d, y)}
        if children := rule.branch(space, node_at(space, points)):
            branched += 1
            assert (sum(holds(child, space, orders) for child in children) == 1).all()
            assert not any(holds(child, space, points) for child in children)
            assert rule.branch(space, node_at(space, points, children[-1])) is None
    assert branched > 0
    at_an_order = {home: orders[home][17] for home in (d, y)}
    assert rule.branch(space, node_at(space, at_an_order)) is None


@pytest.mark.parametrize("lp", ["simplex", "proximal"])
@pytest.mark.parametrize("name", [rule.name for rule in RULES])
def test_a_search_with_each_rule_agrees_with_brute_force(name, lp):
    results = check_method(
        "minla",
        [random_graph(seed, 6, 0.3) for seed in (0, 1)],
        optimum,
        method="binary-distance",
        options={"lp": lp, "band": 1},
        enable=[name],
        disable=UNAIDED + [cut for cut in ALL_CUTS if cut != "triangle"],
    )
    assert sum(found_by(result).get(name, 0) for result in results) > 0


def test_a_proximal_search_needs_no_rule_that_reads_the_point():
    graph = random_graph(0, 6, 0.3, weights=(0.3, 1 / 7))
    result = cutprice.solve(
        "minla",
        graph,
        method="binary-distance",
        options={"lp": "proximal"},
        disable=[*UNAIDED, *ALL_CUTS, *(rule.name for rule in RULES)],
    )
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum(graph))
    assert found_by(result)["branch-on-open-edge"] > 0


@pytest.mark.parametrize("name", [rule.name for rule in RULES])
def test_each_rule_keeps_the_optimum_of_the_sparse_model(name):
    graphs = [random_graph(seed, 5, 0.3) for seed in (0, 1)]
    keywords = {"method": "sparse-distance", "enable": [name], "disable": UNAIDED}
    results = check_method("minla", graphs, optimum, **keywords)
    assert [result.status for result in results] == ["optimal", "optimal"]
