import itertools
from pathlib import Path

import networkx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import cutprice
from cutprice.testing import check_method, check_separator
from cutprice_atsp import Arcs
from cutprice_atsp.assignment import solve_assignment
from cutprice_atsp.data_correcting import method as data_correcting
from cutprice_atsp.patching import patch, proximity
from cutprice_atsp.problem import Atsp
from cutprice_atsp.tours import order_of
from cutprice_subtours import Subtours

SAMPLES = Path(__file__).parents[3] / "instances" / "atsp"
METHODS = ["data-correcting", "branch-and-cut"]
GO = np.zeros(1, np.uint8)
COSTS = {
    "ties": lambda rng, n: rng.integers(0, 3, (n, n)),
    "signs": lambda rng, n: rng.integers(-50, 50, (n, n)),
    "real": lambda rng, n: rng.normal(size=(n, n)),
    "tiny": lambda rng, n: 1e-12 * nearly_symmetric(rng, n),
    "huge": lambda rng, n: 1e25 * nearly_symmetric(rng, n),
    "offset": lambda rng, n: 10**9 + nearly_symmetric(rng, n),
    "forbidding": lambda rng, n: np.where(rng.random((n, n)) < 0.4, 1e9, nearly_symmetric(rng, n)),
}


def nearly_symmetric(rng, n):
    costs = rng.integers(1, 50, (n, n))
    return costs + costs.T + rng.integers(0, 5, (n, n))


def held_karp(costs):
    n = len(costs)
    if n == 1:
        return 0.0
    best = np.full((2 ** (n - 1), n - 1), np.inf)
    bits = 1 << np.arange(n - 1)
    best[bits, np.arange(n - 1)] = costs[0, 1:]
    for visited in range(1, len(best)):
        new = np.flatnonzero(visited & bits == 0)
        best[visited | bits[new], new] = (best[visited, :, None] + costs[1:, 1 + new]).min(axis=0)
    return (best[-1] + costs[1:, 0]).min()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", COSTS)
def test_methods_agree_with_dynamic_programming(method, kind):
    rng = np.random.default_rng(1)
    matrices = [COSTS[kind](rng, n) for n in (1, 2, 3, 4, 6, 9, 10, 10)]
    check_method(
        "atsp", matrices, lambda a: held_karp(a.costs), method=method, disable=["patching"]
    )


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_the_worked_example(method):
    result = cutprice.solve("atsp", SAMPLES / "eight.atsp", method=method)
    assert (result.status, result.objective, result.solution["tour"][0]) == ("optimal", 26, 1)


def test_the_root_of_the_worked_example_is_as_in_the_book():
    costs = np.loadtxt(SAMPLES / "eight.atsp", skiprows=7, max_rows=8)
    costs = Atsp.of(costs).costs
    assignment = solve_assignment(costs, GO)
    tour = assignment.successor.copy()
    patch(costs, tour, tour.copy())
    assert assignment.value == 17
    assert (order_of(tour) + 1).tolist() == [1, 2, 3, 7, 8, 6, 4, 5]
    assert proximity(costs, assignment.successor, assignment.price, tour)[0] == 9


@pytest.mark.parametrize("kind", COSTS)
def test_assignments_agree_with_scipy(kind):
    costs = Atsp.of(COSTS[kind](np.random.default_rng(2), 30)).costs
    expected = costs[linear_sum_assignment(costs)].sum()
    assert solve_assignment(costs, GO).value == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", METHODS)
def test_epsilon_brackets_the_optimum(method):
    rng, gaps = np.random.default_rng(3), []
    for epsilon in (2, 7.5, 20, 60) * 3:
        costs = nearly_symmetric(rng, 10) * rng.choice([1, 1.01])
        options = {"epsilon": epsilon}
        result = cutprice.solve("atsp", costs, method=method, options=options, disable=["patching"])
        assert result.bound - 1e-9 <= held_karp(costs) <= result.objective + 1e-9
        gaps.append(result.objective - result.bound)
        assert gaps[-1] <= epsilon + 1e-9
    assert max(gaps) > 0


def test_a_search_that_is_handed_back_every_few_nodes_loses_nothing(monkeypatch):
    monkeypatch.setattr(data_correcting, "MOST_NODES", 3)
    rng = np.random.default_rng(4)
    for costs in (nearly_symmetric(rng, 16) for _ in range(6)):
        pieces, whole = (
            cutprice.solve("atsp", costs, method=method, disable=["patching"]) for method in METHODS
        )
        assert (pieces.status, pieces.objective) == ("optimal", whole.objective)


def test_subtour_constraints_keep_all_tours_and_reject_all_other_assignments():
    tails, heads = np.nonzero(~np.eye(6, dtype=bool))
    tours, others = [], []
    for successor in map(np.array, itertools.permutations(range(6))):
        if (successor != np.arange(6)).all():
            whole = len(set(order_of(successor))) == 6
            (tours if whole else others).append(successor[tails] == heads)
    assert check_separator(Subtours(), Arcs(6, tails, heads, None), tours, infeasible=others)


def test_a_networkx_graph_keeps_its_labels():
    graph = networkx.complete_graph("abc", networkx.DiGraph)
    graph["a"]["b"]["weight"] = 5
    assert cutprice.solve("atsp", graph).solution == {"tour": ["a", "c", "b"]}


@pytest.mark.parametrize("data", [[], [[1, 2]], [[0, np.nan], [1, 0]], [[0, 1], [2]], object()])
def test_bad_matrices_are_refused(data):
    with pytest.raises(cutprice.InputError):
        cutprice.solve("atsp", data)


@pytest.mark.parametrize(
    ("name", "method", "optimum"),
    [("ftv44", METHODS[0], 1613), ("rbg323", METHODS[0], 1326), ("ry48p", METHODS[1], 14422)],
)
def test_public_instances(benchmarks, name, method, optimum):
    result = cutprice.solve("atsp", benchmarks / "atsp" / f"{name}.atsp", method=method)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_picture_names_the_length(n, tmp_path):
    pytest.importorskip("matplotlib")
    result = cutprice.solve("atsp", np.ones((n, n)))
    titles = [axes.get_title() for axes in result.plot(tmp_path / "tour.svg").axes]
    assert any(f"length {result.objective:g}" in title for title in titles)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["tiny", "huge beside small"])
def test_extreme_costs_without_a_start_tour(method, kind):
    def costs(seed):
        rng = np.random.default_rng(seed)
        if kind == "tiny":
            return rng.normal(size=(6, 6)) * 1e-8
        return rng.integers(-5, 6, (6, 6)) * rng.choice([1, 10**10], (6, 6), p=[0.4, 0.6])

    def tours(instance):
        return (np.array([0, *rest]) for rest in itertools.permutations(range(1, 6)))

    check_method("atsp", map(costs, range(12)), tours, method=method, disable=["patching"])


def test_auto_counts_the_nodes_of_a_trial_that_fails():
    costs = np.random.default_rng(0).integers(1, 50, (30, 30))
    result = cutprice.solve("atsp", costs + costs.T, node_limit=20)
    assert (result.method, result.nodes) == ("branch-and-cut", 20)
