"""The first-order engine on its own, beside HiGHS."""

import numpy as np
import pytest
from scipy import optimize, sparse

import cutprice
from cutprice.algorithms.first_order import FirstOrder
from cutprice.algorithms.lp import LpStatus

GO_ON = np.zeros(1, np.uint8)


def random_lp(seed, shift=0.0):
    """Rows of every kind around a point of the box, and a fixed column."""
    rng = np.random.default_rng(seed)
    matrix = sparse.csr_array(rng.normal(size=(12, 9)) * (rng.random((12, 9)) < 0.5))
    lower, upper = rng.integers(-2, 1, 9) + 0.0, rng.integers(1, 4, 9) + 0.0
    lower[0] = upper[0]
    middle = matrix @ rng.uniform(lower, upper) + shift * rng.normal(size=12)
    sides = middle - np.tile([0, 1, np.inf, 0.5], 3), middle + np.tile([0, np.inf, 1, 0.5], 3)
    cost = rng.normal(size=9) * 10.0 ** rng.integers(-2, 4)
    known = optimize.milp(cost, bounds=(lower, upper), constraints=(matrix, *sides))
    return (cost, lower, upper), (*sides, matrix), known.fun


def engine(columns, rows):
    lp = FirstOrder(75)
    lp.add_columns(*columns, sparse.csr_array((9, 0)))
    lp.add_rows(*rows)
    lp.sharpen()
    return lp


@pytest.mark.parametrize("seed", range(5))
def test_the_bound_rises_to_the_optimum_and_never_above(seed):
    columns, (lower, upper, matrix), optimum = random_lp(seed)
    lp = cutprice.ProximalLP(*columns, step=1 / np.abs(columns[0]).mean())
    lp.add(cutprice.Inequalities(matrix.indptr, matrix.indices, matrix.data, lower, upper))
    bounds = [lp.bound(np.random.default_rng(seed).normal(size=12))]
    for sweeps in (1, 1, 5, 50, 20_000):
        lp.iterate(sweeps, GO_ON)
        bounds += [lp.bound(lp.mean_multipliers), lp.bound()]
    assert max(bounds) <= optimum + 1e-9 * abs(optimum)
    assert bounds[0] < bounds[-1] == pytest.approx(optimum)


def test_a_precise_solve_finds_the_optimum_or_a_ray():
    statuses = []
    for seed in range(16):
        columns, rows, optimum = random_lp(seed, shift=0.7)
        lp = engine(columns, rows)
        statuses.append(lp.solve())
        if optimum is None:
            assert statuses[-1] is LpStatus.INFEASIBLE
            lp.cost[:] = 0
            assert lp.bound(lp.farkas()) > 0
        else:
            value, point, _ = lp.solution()
            assert (statuses[-1], lp.is_rough) == (LpStatus.OPTIMAL, False)
            assert (value, columns[0] @ point) == pytest.approx((optimum, optimum))
    assert len(set(statuses)) == 2


def test_a_solve_ends_at_its_limit_and_a_warm_start_saves_work():
    columns, rows, optimum = random_lp(1)
    cold, limited, warm = (engine(columns, rows) for _ in range(3))
    cold.solve()
    assert limited.solve(limit := optimum - 0.1 * abs(optimum)) is LpStatus.CUT_OFF
    assert limited.bound() >= limit
    warm.restore(*cold.solution()[1:])
    warm.solve()
    assert max(limited.work, warm.work) < cold.work


def test_an_interrupted_solve_does_no_work():
    lp = engine(*random_lp(0)[:2])
    lp.interrupt()
    assert (lp.solve(), lp.work) == (LpStatus.UNFINISHED, 0)


def test_what_would_lead_a_kernel_astray_is_refused():
    lp = cutprice.ProximalLP([1, 2], upper=np.inf)
    with pytest.raises(ValueError, match="outside the 2 columns"):
        lp.add(cutprice.Inequalities([0, 1], [2]))
    with pytest.raises(ValueError, match="finite bounds"):
        lp.bound()
    with pytest.raises(ValueError, match="step > 0"):
        cutprice.ProximalLP([1], step=0)
    lp.point = np.zeros(1)
    with pytest.raises(ValueError, match="expected 2 numbers"):
        lp.iterate(1, GO_ON)
