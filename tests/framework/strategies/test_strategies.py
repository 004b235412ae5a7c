"""The solver-free strategies, each on data small enough to work out by hand."""

import math

import numpy as np
import pytest

from cutprice import Column, Duals, Formulation, Inequalities, Inequality, Space
from cutprice.algorithms import selection
from cutprice.algorithms.columns import canonical, keys_of, reduced_costs
from cutprice.algorithms.cut_pool import CutPool
from cutprice.algorithms.deep import InnerPoints
from cutprice.algorithms.smoothing import Smoother
from cutprice.algorithms.tailing import has_tailed_off
from cutprice.model.scan import Scan
from cutprice.search.bcp.columns import ColumnPool, PricedBlocks

POINT = np.ones(4)
CUTS = Inequalities.of(
    [
        Inequality([0, 1], 10, upper=15),  # most violated
        Inequality([1], upper=0),  # most distant
        Inequality([2, 3], upper=1.9),  # parallel to the objective
    ]
)


@pytest.mark.parametrize(("ranking", "best"), [("violation", 0), ("distance", 1), ("angle", 2)])
def test_each_ranking_prefers_its_own_cut(ranking, best):
    objective, rng = np.array([0.0, 0, 1, 1]), np.random.default_rng(0)
    assert selection.ranked(CUTS, POINT, objective, ranking, rng)[0] == best


def test_disjoint_selection_skips_cuts_that_share_a_variable():
    assert selection.disjoint(CUTS, np.arange(3), 4, limit=5).tolist() == [0, 2]
    assert selection.disjoint(CUTS, np.array([1, 0, 2]), 4, limit=1).tolist() == [1]


def test_duplicates_are_found_in_any_order_scale_or_direction():
    cuts = [
        Inequality([0, 1], [1, 2], upper=1),
        Inequality([1, 0], [4, 2], upper=2),
        Inequality([0, 1], [-1, -2], lower=-1),
        Inequality([0, 1], [1, 2], upper=2),
        Inequality([0, 1], [2, 1], upper=1),
    ]
    assert selection.distinct(Inequalities.of(cuts)).tolist() == [0, 3, 4]


@pytest.mark.parametrize(("mode", "second"), [("fixed", [0, 1, 2, 3]), ("resume", [3, 0, 1, 2])])
def test_a_scan_resumes_where_it_stopped(mode, second):
    scan = Scan(mode)
    assert scan.order(4).tolist() == [0, 1, 2, 3]
    scan.advance(3)
    assert scan.order(4).tolist() == second


def test_a_random_scan_is_a_new_permutation_each_time():
    scan = Scan("random")
    first, second = scan.order(20).tolist(), scan.order(20).tolist()
    assert first != second
    assert sorted(first) == sorted(second) == list(range(20))


def test_the_deep_point_lies_between_and_the_inner_point_can_follow():
    space, outer = Space(1), np.array([8.0])
    fixed, following = (InnerPoints(lambda _: np.zeros(1), 0.25, follow) for follow in (0, 0.5))
    assert [fixed.target(space, outer)[0] for _ in range(2)] == [6, 6]
    assert [following.target(space, outer)[0] for _ in range(2)] == [7, 7.5]


def test_tailing_off_is_judged_against_the_gap():
    assert has_tailed_off([0, 50, 50.1, 50.2], 100, rounds=2, gain=0.01)
    assert not has_tailed_off([0, 50, 50.1, 50.2], 51, rounds=2, gain=0.01)
    assert not has_tailed_off([50, 50], 100, rounds=2, gain=0.01)
    assert not has_tailed_off([50] * 9, 100, rounds=0, gain=0.01)


def test_a_full_cut_pool_keeps_what_was_used_last():
    pool = CutPool(4)
    pool.add(Inequalities(range(5), range(4), upper=0), range(4))
    assert not len(pool.violated(np.zeros(5), 1e-6)[0])
    assert pool.violated(np.eye(5)[0], 1e-6)[0].indices.tolist() == [0]
    pool.add(Inequalities([0, 1], [4], upper=0), [4])
    cuts, kept = pool.violated(np.ones(5), 1e-6)
    assert cuts.indices.tolist() == kept
    assert {0, 4} <= set(kept)
    assert len(kept) <= 4


def test_smoothing_ends_at_the_true_duals_and_keeps_the_best_centre():
    smoother, duals = Smoother("fixed", 0.75), np.array([4.0, 4.0])
    assert [smoothed for _, smoothed in smoother.trials(duals)] == [False]
    smoother.observe(np.array([0.0]), bound=1)
    smoother.observe(np.array([9.0]), bound=-math.inf)
    assert [trial.tolist() for trial, _ in smoother.trials(duals)] == [[1, 1], [2, 2], [4, 4]]


def test_automatic_smoothing_backs_off_after_a_misprice():
    smoother = Smoother("auto", 0.5)
    smoother.conclude(mispriced=False)
    grown = smoother.weight
    smoother.conclude(mispriced=True)
    assert smoother.weight < 0.5 < grown


def test_the_column_pool_holds_each_column_once_and_prices_it():
    formulation = Formulation(None)
    formulation.priced(Space(3))
    blocks = PricedBlocks(formulation.structure.blocks.values())
    same = [Column(1, [2, 0, 2]), Column(1, [0, 1, 2], [1, 0, 2])]
    assert len(set(keys_of(canonical(same)))) == 1
    pool = ColumnPool(2, blocks.none)
    for column in [Column(0, [0]), *same, Column(5, [1])]:
        pool.add(blocks.checked([column], np.zeros(1, int)))
    improving = pool.remove(lambda columns: reduced_costs(columns, Duals(np.ones(3))) < 0)
    assert [repr(column) for column in improving] == ["Column(1, [0, 2], [1.0, 2.0])"]
