import itertools
import math

import numpy as np
import pytest

import cutprice
from cutprice_submodular import SubmodularSpace, maximize, minimize
from cutprice_submodular.preservation import preserve

FIXED = np.array([7, 3, 3, 6])
DELIVERY = np.array(
    [[7, 15, 10, 7, 10], [10, 17, 4, 11, 22], [16, 7, 6, 18, 14], [11, 7, 6, 12, 8]]
)
VARIANTS = [{}, {"order": 2}, {"branching": "non-binary"}, {"order": 1, "branching": "non-binary"}]


def plant_location(fixed, delivery):
    def cost(sites):
        rows = [site - 1 for site in sites]
        return fixed[rows].sum() + delivery[rows].min(axis=0).sum() if rows else math.inf

    return cost


def random_submodular(rng, kind, n):
    if kind == 0:
        covers, prices = rng.random((n, 14)) < 0.3, rng.integers(0, 4, n)
        return lambda s: covers[list(s)].any(axis=0).sum() - prices[list(s)].sum()
    if kind == 1:
        factor = rng.normal(size=(n, n + 1)) * 0.55
        return lambda s: np.linalg.slogdet(factor[list(s)] @ factor[list(s)].T)[1]
    arcs = rng.integers(0, 4, (n, n))
    return lambda s: arcs[list(s)].sum() - arcs[list(s)][:, list(s)].sum()


def maximum(function, n):
    return max(function(s) for k in range(n + 1) for s in itertools.combinations(range(n), k))


@pytest.mark.parametrize("options", VARIANTS)
def test_maximize_agrees_with_brute_force_within_epsilon(options):
    rng, gaps = np.random.default_rng(0), []
    for trial, n in enumerate([0, 1, 2, *[7] * 24]):
        function = random_submodular(rng, trial % 3, n)
        best, epsilon = maximum(function, n), [0, 0, 1.5, 4][trial % 4]
        result = maximize(function, range(n), epsilon=epsilon, spot_checks=5, **options)
        assert function(result.solution["chosen"]) == pytest.approx(result.objective)
        assert result.objective - 1e-9 <= best <= result.bound + 1e-9
        gaps.append(result.bound - result.objective)
        assert gaps[-1] <= epsilon + 1e-9
        assert epsilon or result.status == "optimal"
    assert max(gaps) > 0


@pytest.mark.parametrize("options", VARIANTS)
def test_the_worked_example_of_plant_location(options):
    result = minimize(plant_location(FIXED, DELIVERY), [1, 2, 3, 4], spot_checks=50, **options)
    assert (result.status, result.sense, result.objective) == ("optimal", "min", 47)
    assert result.solution == {"chosen": [1, 3]}


def test_the_order_and_the_branching_change_the_tree():
    function = random_submodular(np.random.default_rng(1), 2, 11)
    assert len({maximize(function, range(11), **options).nodes for options in VARIANTS[:3]}) == 3


def test_a_node_limit_leaves_a_valid_bound():
    function = random_submodular(np.random.default_rng(1), 2, 10)
    result = maximize(function, range(10), node_limit=3)
    assert result.status == "node_limit" and result.bound >= maximum(function, 10)


def test_the_spot_check_names_a_counterexample():
    with pytest.raises(cutprice.InputError, match="not submodular: adding"):
        maximize(lambda s: len(s) ** 2, "abc", spot_checks=1)
    with pytest.raises(cutprice.InputError, match="not supermodular"):
        minimize(lambda s: len(s) ** 0.5, "abc", spot_checks=1)


def test_bad_arguments_are_refused():
    with pytest.raises(cutprice.InputError, match="nan"):
        maximize(lambda s: math.nan, "ab")
    with pytest.raises(cutprice.InputError, match="twice"):
        maximize(len, "aa")
    with pytest.raises(cutprice.UsageError, match="workers"):
        maximize(len, "ab", workers=2)


class Sites(SubmodularSpace):
    def __init__(self, cost, n):
        super().__init__(n)
        self.cost = lambda chosen: cost(np.flatnonzero(chosen) + 1)

    def improvements(self, chosen):
        flips = chosen ^ np.eye(self.size, dtype=bool)
        return np.array([self.cost(chosen) - self.cost(other) for other in flips])


def test_the_ppa_stops_where_the_book_says():
    sites = Sites(plant_location(FIXED, DELIVERY), 4)
    low, high = preserve(sites.improvements, np.zeros(4, bool), np.ones(4, bool), lambda: False)
    assert low.tolist() == [True, False, False, False] and high.all()


class Location(cutprice.Problem):
    name = "location"

    def evaluate(self, instance, solution):
        return plant_location(*instance)(solution)


class WeakFormulation(cutprice.Method):
    name, problem = "weak", "location"

    def solve(self, instance, run):
        n, m = instance[1].shape
        sites = Sites(plant_location(*instance), n)
        model = cutprice.Formulation(lambda point: np.flatnonzero(point[sites] > 0.5) + 1)
        model.variables(sites, instance[0])
        served = model.variables(cutprice.Space(n * m), instance[1].ravel(), integer=False)
        model.constrain({served: np.tile(np.eye(m), n)}, lower=1, upper=1)
        model.constrain({served: np.kron(np.eye(n), np.ones(m)), sites: -m}, upper=0)
        run.search(model)


def test_the_propagator_serves_any_formulation():
    rng, fixed = np.random.default_rng(2), 0
    for _ in range(8):
        instance = rng.integers(0, 12, 7), rng.integers(0, 12, (7, 9))
        result = cutprice.solve("location", instance, plugins=[Location(), WeakFormulation()])
        cost = plant_location(*instance)
        assert result.objective == -maximum(lambda s, cost=cost: -cost([i + 1 for i in s]), 7)
        fixed += sum(row.found for row in result.components if row.name == "preservation")
    assert fixed


def test_options_and_plugins_pass_through_like_any_keyword_of_solve():
    result = maximize(len, "abc", options={"order": 1}, plugins=[])
    assert (result.objective, result.settings["order"]) == (3, 1)
