"""Extreme costs beyond the reach of enumeration, against the same instance without them."""

from pathlib import Path

import numpy as np
import pytest

import cutprice
from cutprice_graphs import Graph
from tests.plugins.extreme.instances import random_pairs

ATSP_METHODS = ["auto", "branch-and-cut", "data-correcting"]


def optimum(problem, data, **keywords):
    result = cutprice.solve(problem, data, node_limit=200_000, **keywords)
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize("method", ATSP_METHODS)
def test_forbidden_arcs_do_not_drown_fractional_costs(method):
    assert optimum("atsp", Path(__file__).parent / "forbidden_arcs.csv", method=method) == 1974
    for seed in range(3):
        rng = np.random.default_rng(seed)
        exists, tour = rng.random((100, 100)) < 0.02, rng.permutation(100)
        exists[tour, np.roll(tour, -1)] = True
        costs = rng.uniform(1, 100, exists.shape)
        expected = optimum("atsp", np.where(exists, costs, 1e4), method="data-correcting")
        found = optimum("atsp", np.where(exists, costs, 1e20), method=method)
        assert found == pytest.approx(expected, rel=2e-9)


@pytest.mark.parametrize("method", ATSP_METHODS)
def test_a_tour_that_must_take_a_forbidden_arc_is_proved(method):
    costs = np.random.default_rng(0).integers(1, 99, (12, 12)).astype(float)
    costs[:6, 6:] = 1e20
    assert optimum("atsp", costs, method=method) == 1e20


@pytest.mark.parametrize("method", ATSP_METHODS)
def test_potentials_of_cities_change_no_tour(method):
    rng = np.random.default_rng(0)
    costs, potential = rng.integers(1, 99, (60, 60)), rng.integers(10**15, size=60)
    shifted = costs + potential[:, None] - potential
    assert optimum("atsp", shifted, method=method) == optimum("atsp", costs)


def test_charges_and_rebates_of_clients_change_no_plan():
    rng = np.random.default_rng(0)
    fixed, costs = rng.integers(100, 200, 40), rng.integers(1, 99, (40, 40))
    shifted = costs + np.outer(rng.integers(10**15, size=20), [1, -1]).ravel()
    assert optimum("splp", (fixed, shifted)) == optimum("splp", (fixed, costs))


def test_heavy_triangles_that_cancel_leave_the_same_cuts():
    def graph(size):
        rng = np.random.default_rng(0)
        pairs = random_pairs(rng, 40, 0.15)
        pairs = pairs[pairs[:, 1] > 5]
        triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
        weights = np.append(rng.normal(size=len(pairs)), size * np.tile([1, -1, -1], 2))
        return Graph.from_edges(40, np.vstack([pairs, triangles]), weights)

    assert optimum("maxcut", graph(1e25)) == pytest.approx(optimum("maxcut", graph(128)), rel=2e-9)


def test_penalties_of_any_size_forbid_the_same_pairs():
    rng = np.random.default_rng(0)
    profits, conflicts = np.diag(rng.random(50)), np.triu(rng.random((50, 50)) < 0.1, 1)
    expected = optimum("qubo", 2.0 * conflicts - profits)
    assert optimum("qubo", 1e25 * conflicts - profits) == pytest.approx(expected, rel=2e-9)
