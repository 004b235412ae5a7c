import csv
import itertools

import networkx as nx
import numpy as np
import pytest

import cutprice
import cutprice_maxcut
from cutprice import testing
from cutprice_cutcone import CutPolytope
from cutprice_maxcut.branch_and_cut import Cycles, HeavyEdge
from cutprice_maxcut.space import EdgeSpace
from cutprice_maxcut.weights import cut_edges
from tests.plugins.maxcut.small_graphs import WEIGHTS, all_sides, maximum_cut, random_graph

REDUCTIONS = [one.name for one in cutprice_maxcut.cutprice_reductions() if not one.always_on]
# With no good cut at hand, a bound that is too low loses the optimum and shows.
UNAIDED = [*REDUCTIONS, "annealing", "spanning-tree"]
each_lp = pytest.mark.parametrize("lp", ["proximal", "simplex"])


def solve(graph, lp="proximal", options=None, **settings):
    options = {"lp": lp, **(options or {})}
    return cutprice.solve("maxcut", graph, method="branch-and-cut", options=options, **settings)


def assert_optimal(result, graph):
    assert result.status == "optimal"
    exact = (graph.weights == graph.weights.round()).all() and abs(result.objective) < 1e12
    assert result.objective == pytest.approx(maximum_cut(graph), rel=0 if exact else 2e-9, abs=0)


def found(result, name):
    return sum(row.found for row in result.components if row.name == name)


@each_lp
@pytest.mark.parametrize("weights", WEIGHTS)
def test_agrees_with_brute_force(weights, lp):
    rng = np.random.default_rng(0)
    for disable in (UNAIDED, UNAIDED, ["enumeration"], []) * 2:
        graph = random_graph(rng, weights)
        assert_optimal(solve(graph, lp, disable=disable), graph)


@each_lp
@pytest.mark.parametrize("weights", ["unit", "positive", "large"])
def test_a_search_that_must_branch_agrees_with_brute_force(weights, lp):
    rng = np.random.default_rng(1)
    graphs = [random_graph(rng, weights, n=14, density=0.8) for _ in range(2)]
    settings = {"method": "branch-and-cut", "disable": [*UNAIDED, "hypermetric"]}
    results = testing.check_method("maxcut", graphs, maximum_cut, options={"lp": lp}, **settings)
    assert max(result.nodes for result in results) > 1


def test_the_handler_accepts_exactly_the_cuts_and_branching_loses_none():
    graph = random_graph(np.random.default_rng(8), "real", n=6, density=0.7)
    space = EdgeSpace(graph)
    cuts = {tuple(cut_edges(graph, side).tolist()) for side in all_sides(graph.n)}
    others = set(itertools.product([False, True], repeat=graph.m)) - cuts
    assert testing.check_separator(Cycles(), space, sorted(cuts), infeasible=sorted(others))
    assert testing.check_branching_rule(HeavyEdge(), space, np.array(sorted(cuts), dtype=float))


@each_lp
@pytest.mark.parametrize(
    "without", [["triangle", "odd-cycle"], ["heavy-edge"], ["parity"], ["reduced-cost"]], ids=str
)
def test_no_component_is_needed_for_a_right_answer(without, lp):
    graph = random_graph(np.random.default_rng(2), "unit", n=10, density=0.8)
    assert_optimal(solve(graph, lp, disable=[*UNAIDED, "hypermetric", *without]), graph)


@each_lp
def test_every_component_contributes(lp):
    rng = np.random.default_rng(3)
    dense = solve(random_graph(rng, "positive", n=14, density=0.8), lp, disable=["enumeration"])
    sparse = solve(random_graph(rng, "positive", n=45, density=0.2), lp, disable=["annealing"])
    separators = ["triangle", "odd-cycle", "hypermetric"]
    for name in [*separators, "annealing", "spanning-tree", "parity", "heavy-edge"]:
        assert found(dense, name) + found(sparse, name), name
    assert bool(found(sparse, "reduced-cost")) == (lp == "proximal")


@pytest.mark.parametrize("graph", [nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(4)])
@pytest.mark.parametrize("disable", [[], REDUCTIONS])
def test_a_graph_without_edges_has_the_cut_zero(graph, disable):
    result = solve(graph, disable=disable)
    assert (result.status, result.objective, result.bound) == ("optimal", 0, 0)


@each_lp
def test_the_bound_at_a_node_limit_is_valid(lp):
    graph = random_graph(np.random.default_rng(4), "unit", n=16, density=0.9)
    for nodes in (1, 4):
        result = solve(graph, lp, node_limit=nodes, disable=[*UNAIDED, "hypermetric"])
        assert result.status == "node_limit"
        assert result.objective <= maximum_cut(graph) <= result.bound < graph.m


def test_rows_that_left_the_pool_do_no_harm():
    graph = random_graph(np.random.default_rng(5), "unit", n=16, density=0.8)
    options = {"separation.pool": 1}
    assert_optimal(solve(graph, options=options, disable=[*UNAIDED, "hypermetric"]), graph)


class SumOfTwo(cutprice.BranchingRule):
    """Split on the sum of two edges, where it is fractional."""

    name = "sum-of-two"
    space = CutPolytope
    priority = 100

    def branch(self, space, node):
        edges = [2 * node.depth, 2 * node.depth + 1]
        if node.depth < 3 and 0.1 < (total := node.point[edges].sum()) % 1 < 0.9:
            return [
                cutprice.Inequality(edges, upper=np.floor(total)),
                cutprice.Inequality(edges, lower=np.ceil(total)),
            ]
        return None


@each_lp
def test_another_plugin_may_branch_on_inequalities(lp):
    graph = random_graph(np.random.default_rng(6), "unit", n=13, density=0.9)
    result = solve(graph, lp, disable=[*UNAIDED, "hypermetric"], plugins=[SumOfTwo()])
    assert_optimal(result, graph)
    assert found(result, "sum-of-two")


class Rings(cutprice.Separator):
    """A cut holds at most four edges of each ring of five in the torus below."""

    name, space = "rings", CutPolytope

    def separate(self, space, point):
        rings = space.pairs // 5
        inside = rings[:, 0] == rings[:, 1]
        for ring in range(space.n // 5):
            yield cutprice.Inequality(np.flatnonzero(inside & (rings[:, 0] == ring)), upper=4)


def test_an_outside_separator_raises_the_bound_of_the_default_method():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 5, periodic=True))
    settings = {"disable": [*REDUCTIONS, "triangle", "odd-cycle", "hypermetric"], "node_limit": 1}
    settings["options"] = {"cycle.max_cuts": 1}
    alone = cutprice.solve("maxcut", graph, **settings)
    helped = cutprice.solve("maxcut", graph, plugins=[Rings], **settings)
    assert alone.method == helped.method == "branch-and-cut"
    assert found(helped, "rings") == 40
    assert helped.objective == helped.bound == 360 < alone.bound


def test_the_options_of_the_proximal_lp_act():
    graph = random_graph(np.random.default_rng(4), "positive", n=30, density=0.4)

    def work(disable=(), **changes):
        options = {f"proximal-lp.{name}": value for name, value in changes.items()}
        result = solve(graph, options=options, disable=[*UNAIDED, *disable], node_limit=4)
        return [(row.name, row.calls, row.found) for row in result.components], result.bound

    changes = [{"sweeps": 9}, {"min_gain": 0}, {"min_root_gain": 1}, {"frequency": 0}]
    usual = work(["hypermetric"])
    for change in changes:
        assert work(["hypermetric"], **change) != usual, change
    assert "proximal-lp" in [name for name, *_ in usual[0]]
    assert "proximal-lp" not in [name for name, *_ in work(["proximal-lp"])[0]]


@pytest.mark.parametrize(("priority", "cuts"), [(-1, True), (1, False)])
def test_a_relaxation_of_higher_priority_runs_before_the_lp(priority, cuts):
    graph = random_graph(np.random.default_rng(4), "unit", n=14, density=0.8)

    class Oracle(cutprice.Relaxation):
        name, space = "oracle", CutPolytope

        def relax(self, space, node):
            return cutprice.Relaxed(maximum_cut(graph))

    options = {"oracle.priority": priority}
    result = solve(graph, options=options, disable=REDUCTIONS, plugins=[Oracle])
    assert_optimal(result, graph)
    assert bool(found(result, "triangle")) == cuts


@pytest.mark.parametrize("name", ["t2g20_5555", "t3g7_5555", "pm1s_80.1", "G11.txt"])
def test_published_optima(benchmarks, name):
    with (benchmarks / "manifest.csv").open() as manifest:
        (row,) = [row for row in csv.DictReader(manifest) if row["file"].endswith(f"/{name}")]
    result = solve(benchmarks / row["file"])
    assert (result.status, result.objective) == ("optimal", float(row["best_known"]))
