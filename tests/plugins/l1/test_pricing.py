"""The enumeration, the pricers and the repair of duals, against all cuts."""

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from cutprice.testing import check_pricer
from cutprice_l1.column_generation import ExactCuts, TabuSearch, VariableNeighbourhoods
from cutprice_l1.column_generation.space import Pairs
from cutprice_l1.cuts import CutSum, cut_values, keys, signs_of
from cutprice_l1.pricing.enumeration import heavy_cuts
from cutprice_l1.programs import APPROXIMATIONS, Program
from cutprice_l1.repair import admissible
from tests.plugins.l1.full_lp import all_sides, distances_of, optimum


def weights_of(kind, n, rng):
    pairs = n * (n - 1) // 2
    if kind == "rank one":
        b = rng.integers(-4, 5, n)
        return (np.outer(b, b) - np.diag(b * b)).astype(float)
    sparse = rng.standard_normal(pairs) * (rng.random(pairs) < 0.2)
    choices = {"real": rng.standard_normal(pairs), "ties": rng.integers(-1, 2, pairs)}
    choices |= {"sparse": sparse, "uniform": np.ones(pairs), "zero": np.zeros(pairs)}
    choices["wide"] = rng.standard_normal(pairs) * 10 ** rng.uniform(-6, 6, pairs)
    return squareform(choices[kind].astype(float))


@pytest.mark.parametrize("kind", ["real", "ties", "sparse", "uniform", "zero", "wide", "rank one"])
def test_the_enumeration_finds_exactly_the_heavy_cuts(kind):
    rng = np.random.default_rng(0)
    for n in (2, 3, 4, 9, 10, 12, 14, 15, 16):
        weights = weights_of(kind, n, rng) * 2.0 ** rng.choice([-200, 0, 200])
        sides = np.vstack([np.zeros(n, bool), all_sides(n)])
        values, margin = cut_values(signs_of(sides), weights), 1e-11 * np.abs(weights).max()
        for rank in (0, min(20, len(values) - 1)):
            threshold = np.sort(values)[-1 - rank] + (margin if rank == 0 else -margin)
            found = heavy_cuts(weights, threshold, limit=len(sides) + 1)
            assert found.complete
            assert np.array_equal(
                np.sort(keys(found.sides)), np.sort(keys(sides[values > threshold]))
            )


def test_an_enumeration_that_is_cut_short_is_not_complete():
    weights = weights_of("real", 40, np.random.default_rng(0))
    assert not heavy_cuts(weights, 0.0, limit=5).complete
    assert not heavy_cuts(weights, 60.0, nodes=10).complete
    assert not heavy_cuts(weights, 1e9, stopped=lambda: True).complete


@pytest.mark.parametrize("goal", ["general", "size", "median"])
@pytest.mark.parametrize("pricer", [ExactCuts, TabuSearch, VariableNeighbourhoods])
def test_pricers_against_all_columns(pricer, goal):
    space = Pairs(Program.of(goal, 1 - np.eye(6)))
    assert check_pricer(pricer(), space, space.columns(all_sides(6)), trials=12) > 0


@pytest.mark.parametrize("goal", ["size", "median", *APPROXIMATIONS])
def test_any_dual_is_repaired_to_a_valid_bound(goal):
    rng, sides = np.random.default_rng(1), all_sides(7)
    distances = distances_of("random" if goal in APPROXIMATIONS else "points", 7, rng)
    program = Program.of(goal, distances / distances.max())
    best = optimum(program.distances, goal)
    for scale in (1e-3, 0.1, 1, 100):
        duals = scale * (weights_of("real", 7, rng) + program.distances)
        excess = max(-program.reduced_costs(sides, duals).min(), 0.0)
        repairs = [program.repaired(duals, excess), program.repaired_spectrally(duals)]
        for repaired in [*repairs, program.simple_duals()]:
            assert program.reduced_costs(sides, repaired).min() >= -1e-12 * max(scale, 1)
            assert program.value(repaired) <= best + 1e-9


@pytest.mark.parametrize("goal", APPROXIMATIONS)
def test_any_cuts_are_repaired_to_a_solution(goal):
    rng = np.random.default_rng(2)
    for n in (3, 4, 7):
        distances, sides = distances_of("ties", n, rng), all_sides(n)
        for size in (0.0, 0.01, 1.0):
            cuts = admissible(goal, distances, CutSum(sides, size * rng.random(len(sides))))
            errors = squareform(cuts.distances() - distances, checks=False)
            assert (cuts.weights >= 0).all()
            assert goal != "lower" or errors.max() <= 2e-9
            assert goal not in ("upper", "constant") or errors.min() >= -1e-9
            assert goal != "constant" or np.ptp(errors) <= 1e-9
