import numpy as np
import pytest
from scipy.optimize import linprog

import cutprice
from cutprice.lagrangian import Box, bundle, volume
from cutprice.lagrangian.hull_master import simplex_step


def separator(matrix, lower, upper):
    def separate(point, limit):
        activity = matrix @ point
        violation = np.maximum(lower - activity, activity - upper)
        for row in np.argsort(-violation)[: min(limit, (violation > 0).sum())]:
            yield cutprice.Inequality(range(len(point)), matrix[row], lower[row], upper[row])

    return separate


def three_of(costs):
    point = np.isin(np.arange(len(costs)), np.argsort(-costs)[:3]).astype(float)
    return costs @ point, point


@pytest.mark.parametrize(("solver", "accuracy"), [(bundle, 1e-7), (volume, 2e-2)])
@pytest.mark.parametrize("oracle", [Box(-1, np.arange(1, 13)), three_of])
@pytest.mark.parametrize(("cost_scale", "row_scale"), [(1, 1), (1e-9, 1e4), (1e9, 1e-4)])
def test_every_bound_is_valid_and_the_last_is_near(solver, accuracy, oracle, cost_scale, row_scale):
    rng = np.random.default_rng(0)
    costs, matrix = 1 + rng.random(12), rng.normal(size=(20, 12))
    lower, upper = (matrix.sum(axis=1) / 4 + side * rng.random(20) for side in (-1, 1))
    block = {"bounds": [(-1, high) for high in range(1, 13)]}
    if oracle is three_of:
        block = {"bounds": (0, 1), "A_eq": np.ones((1, 12)), "b_eq": [3]}
    exact = linprog(-costs, np.vstack([matrix, -matrix]), np.append(upper, -lower), **block)
    rows = separator(row_scale * matrix, row_scale * lower, row_scale * upper)

    estimates = list(solver(cost_scale * costs, oracle, rows))
    bounds = np.array([estimate.bound for estimate in estimates]) / cost_scale
    assert (np.diff(bounds) <= 0).all()
    assert -exact.fun * (1 - 1e-12) <= bounds[-1] <= -exact.fun * (1 + accuracy)
    assert estimates[-1].violation <= (1e-6 if solver is bundle else 0.2) * row_scale


@pytest.mark.parametrize("solver", [bundle, volume])
def test_a_stop_ends_it_after_the_first_estimate(solver):
    rows = separator(np.ones((1, 3)), np.zeros(1), np.ones(1))
    (estimate,) = solver([1, 2, 3], Box(), rows, stop=np.ones(1, np.uint8))
    assert (estimate.bound, estimate.violation, estimate.iterations) == (6, 2, 1)


@pytest.mark.parametrize("solver", [bundle, volume])
@pytest.mark.parametrize("oracle", [Box(), three_of])
def test_it_ends_when_there_is_no_feasible_point(solver, oracle):
    rows = separator(np.ones((1, 4)), np.full(1, 5), np.full(1, np.inf))
    *_, last = solver([1, 2, 3, 4], oracle, rows)
    assert last.bound < 0 and last.violation >= 1


def test_the_simplex_step_meets_the_optimality_conditions_of_a_singular_program():
    rng = np.random.default_rng(1)
    factor, gradient, weights = rng.normal(size=(12, 4)), rng.normal(size=12), np.full(12, 1 / 12)
    move = simplex_step(factor @ factor.T, gradient, weights)
    slopes = gradient + factor @ factor.T @ move
    assert abs(move.sum()) < 1e-9 and (weights + move >= 0).all()
    assert slopes @ (weights + move) == pytest.approx(slopes.min())


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="finite bounds"):
        Box(0, np.inf)
    with pytest.raises(ValueError, match="finite numbers"):
        next(bundle([np.nan], Box(), lambda point, limit: None))
