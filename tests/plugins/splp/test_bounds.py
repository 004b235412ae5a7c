"""Each bound, rule and inequality against all solutions of small instances."""

import numpy as np
import pytest
from scipy.optimize import linprog

from cutprice.testing import check_branching_rule
from cutprice_splp import Sites
from cutprice_splp.bounds import khachaturov_minoux
from cutprice_splp.branch_and_cut import ClientCostCuts, SitesAndCosts
from cutprice_splp.dual_ascent import allocate_duals, dual_ascent
from cutprice_splp.lagrangian.bound import allocate_scratch, raise_bound
from cutprice_splp.linear.branching import SiteBranching
from cutprice_splp.local_search import improve
from cutprice_splp.pegging import peg_fully, savings
from cutprice_splp.reduction_procedure import with_finite_terms
from cutprice_splp.site_lists import CLOSED, FREE, OPEN, cost_of
from tests.plugins.splp.small_instances import (
    KINDS,
    NEVER,
    all_sets,
    optimum,
    random_instance,
    roundoff,
)


def core_values(core, masks):
    return np.array([cost_of(core, mask.astype(np.int8)) for mask in masks])


@pytest.mark.parametrize("kind", KINDS)
def test_restricting_a_core_keeps_the_cost_of_every_set(kind):
    instance, rng = random_instance(kind, 0, 7), np.random.default_rng(0)
    masks, true = all_sets(instance)
    values = core_values(instance.core, masks)
    assert values.min() == pytest.approx(true.min(), rel=1e-12)
    for _ in range(5):
        state = rng.choice([CLOSED, OPEN, FREE, FREE], 7)
        inside = ((masks == state) | (state == FREE)).all(axis=1)
        part = instance.core.restricted(state)
        assert core_values(part, masks[inside][:, part.origin]) == pytest.approx(values[inside])


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_exceeds_the_optimum(kind):
    for seed in range(5):
        instance = random_instance(kind, seed)
        best = optimum(instance)
        finite = with_finite_terms(instance.core)[0].restricted()
        least, most = np.empty((2, finite.sites))
        savings(finite, least, most)
        bounds = [khachaturov_minoux(finite, least, most)]
        core = peg_fully(instance.core, NEVER)[0]
        for adjustments, haste in ((0, 0), (3, 0), (1, 1)):
            bounds.append(dual_ascent(core, allocate_duals(core), adjustments, haste, NEVER))
        bounds.append(raise_bound(core, allocate_scratch(core), np.inf, 300, 0.0, NEVER)[0])
        assert max(bounds) <= best + roundoff(best)


def test_adjustment_improves_on_ascent():
    gains = []
    for seed in range(20):
        core = random_instance("uniform", seed).core.copy()
        plain, adjusted = (dual_ascent(core, allocate_duals(core), k, 0, NEVER) for k in (0, 2))
        gains.append(adjusted - plain)
    assert min(gains) >= 0
    assert np.median(gains) > 0


@pytest.mark.parametrize("kind", ["uniform", "covering", "tiny"])
def test_the_lagrangian_bound_reaches_the_lp_value(kind):
    core = peg_fully(random_instance(kind, 1, 12, 25).core, NEVER)[0]
    assert np.isinf(core.fallback).all()
    client = np.repeat(np.arange(core.clients), np.diff(core.start))
    cost = np.concatenate([core.fixed, core.cost])
    linking = np.hstack([-np.eye(core.sites)[core.site], np.eye(core.pairs)])
    served = np.hstack([np.zeros((core.clients, core.sites)), np.eye(core.clients)[client].T])
    lp = linprog(cost / cost.max(), linking, np.zeros(core.pairs), served, np.ones(core.clients))
    dual_ascent(core, allocate_duals(core), 0, 1, NEVER)
    bound, _ = raise_bound(core, allocate_scratch(core), np.inf, 5000, 0.0, NEVER)
    assert bound == pytest.approx(core.constant[0] + lp.fun * cost.max(), rel=1e-4, abs=0)


@pytest.mark.parametrize("kind", ["uniform", "ties", "negative", "covering"])
def test_local_search_leaves_no_better_add_drop_or_swap(kind):
    rng = np.random.default_rng(0)
    for seed in range(5):
        instance = random_instance(kind, seed, 8)
        masks, values = all_sets(instance)
        best = improve(instance.core, rng.random(8) < 0.5, 5, rng, NEVER)
        near = ((masks & ~best).sum(axis=1) <= 1) & ((~masks & best).sum(axis=1) <= 1)
        assert values[(masks == best).all(axis=1)][0] == values[near].min() < np.inf


@pytest.mark.parametrize("kind", ["uniform", "negative", "covering"])
def test_improvements_are_the_changes_of_single_flips(kind):
    instance = random_instance(kind, 0, 6, 8)
    masks, _ = all_sets(instance)
    for mask, value in zip(masks, core_values(instance.core, masks), strict=True):
        flipped = core_values(instance.core, mask ^ np.eye(6, dtype=bool))
        expected = value - flipped if value < np.inf else np.full(6, np.inf)
        assert Sites(instance).improvements(mask) == pytest.approx(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_client_cost_cuts_hold_everywhere_and_cut_off_wrong_costs(kind):
    instance, rng = random_instance(kind, 0, 6, 8), np.random.default_rng(0)
    space, handler = SitesAndCosts(instance.core, NEVER), ClientCostCuts()
    fractional = [rng.random(space.size) * scale for scale in (0.1, 0.3, 0.5, 1)]
    cuts = [handler.separate(space, point) for point in fractional]
    for mask in all_sets(instance)[0]:
        paid = instance.costs[mask].min(axis=0)
        if (paid > instance.ceilings).any():
            point = np.concatenate([mask, np.full(8, 1000.0)])
            assert handler.separate(space, point).violations(point).max() == 1
            continue
        extra = (paid - instance.costs.min(axis=0)) / np.where(space.unit > 0, space.unit, 1)
        point = np.concatenate([mask, extra])
        own = handler.separate(space, point)
        assert own.violations(point) == pytest.approx(0, abs=1e-9)
        assert max(rows.violations(point).max() for rows in cuts) < 1e-9


def test_branching_keeps_every_solution():
    instance = random_instance("uniform", 0, 5)
    assert check_branching_rule(SiteBranching(), Sites(instance), all_sets(instance)[0]) > 0
