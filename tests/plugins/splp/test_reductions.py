import numpy as np
import pytest
from scipy.linalg import block_diag

import cutprice
from cutprice_splp import Instance, hammer_beresnev
from cutprice_splp.pegging import peg_fully
from cutprice_splp.polynomial import count_nonlinear_terms, merge_like_terms
from cutprice_splp.reduction_procedure import reduce_core, with_finite_terms
from cutprice_splp.site_lists import cost_of
from tests.plugins.splp import small_instances as small
from tests.plugins.splp.small_instances import KINDS, NEVER, all_sets, random_instance


def test_the_polynomials_of_the_book():
    assert hammer_beresnev(small.TABLE_2_1) == {
        (): 52, (2,): -1, (3,): -3, (4,): -4, (1, 2): 2, (1, 4): 4, (3, 4): 8,
        (1, 2, 4): 11, (1, 3, 4): 10, (2, 3, 4): 4,
    }  # fmt: skip
    assert hammer_beresnev(small.EQUATION_4_19) == {
        (): 59, (1,): -8, (2,): -1, (3,): -3, (4,): -4, (1, 2): 2, (1, 4): 4, (3, 4): 8,
        (1, 2, 4): 21, (2, 3, 4): 4,
    }  # fmt: skip


@pytest.mark.parametrize("kind", ["uniform", "ties", "negative", "covering"])
def test_the_polynomial_gives_every_cost(kind):
    instance = random_instance(kind, 0, 6)
    polynomial = hammer_beresnev(instance)
    for mask, value in zip(*all_sets(instance), strict=True):
        counted = [c for term, c in polynomial.items() if not any(mask[i - 1] for i in term)]
        assert sum(counted) == value


def test_a_polynomial_too_large_to_list_is_refused():
    with pytest.raises(cutprice.UsageError, match="too many"):
        hammer_beresnev((np.ones(20000), np.ones((20000, 1))))


@pytest.mark.parametrize("kind", ["uniform", "ties", "negative", "covering"])
def test_merging_like_terms_keeps_every_cost_with_fewer_clients(kind):
    instance = random_instance(kind, 0, 5, 60)
    core = instance.core._replace(fallback=instance.ceilings).restricted()
    merged = merge_like_terms(core)
    assert merged.clients <= count_nonlinear_terms(merged) == count_nonlinear_terms(core) < 2**5
    for mask in all_sets(instance)[0].astype(np.int8):
        assert cost_of(merged, mask) == cost_of(core, mask)


def test_pegging_decides_what_example_4_3_does():
    core = with_finite_terms(Instance.from_arrays(*small.EXAMPLE_4_3).core)[0]
    left, opened = peg_fully(core, NEVER)
    assert (opened, left.origin.tolist()) == ([0], [2, 3])


@pytest.mark.parametrize("erlenkotter", [False, True])
def test_rp_solves_equation_4_19(erlenkotter):
    left, opened = reduce_core(Instance.from_arrays(*small.EQUATION_4_19).core, erlenkotter, NEVER)
    assert (left.sites, sorted(opened)) == (0, [1, 3])


@pytest.mark.parametrize("kind", KINDS)
def test_reductions_keep_an_optimum(kind):
    for seed in range(8):
        instance = random_instance(kind, seed, clients=(5, 20)[seed % 2])
        masks, values = all_sets(instance)
        outcomes = [reduce_core(instance.core, bound, NEVER) for bound in (False, True)]
        for left, opened in [*outcomes, peg_fully(with_finite_terms(instance.core)[0], NEVER)]:
            closed = np.setdiff1d(np.arange(masks.shape[1]), [*opened, *left.origin])
            kept = masks[:, opened].all(axis=1) & ~masks[:, closed].any(axis=1)
            assert values[kept].min() == pytest.approx(values.min(), rel=1e-12, abs=0)


@pytest.mark.parametrize("kind", ["zeros", "negative"])
def test_a_partly_reduced_instance_lifts_to_the_optimum(kind):
    partly = 0
    for seed in range(12):
        instance = random_instance(kind, seed, 10, 14)
        result = cutprice.solve("splp", instance, method="data-correcting", disable=["rp"])
        assert result.objective == result.bound == pytest.approx(all_sets(instance)[1].min())
        partly += 0 < result.details["free_sites"] < 10
    assert partly


@pytest.mark.parametrize("method", ["auto", "data-correcting"])
@pytest.mark.parametrize("apart", [np.inf, 1e6])
def test_regions_are_solved_apart(method, apart):
    parts = [random_instance("uniform", seed, sites) for seed, sites in enumerate([1, 9, 8, 1, 9])]
    inside = block_diag(*(np.ones_like(part.costs) for part in parts)) > 0
    costs = np.where(inside, block_diag(*(part.costs for part in parts)), apart)
    fixed = np.concatenate([part.fixed for part in parts])
    # One more site serves nobody, but earns money.
    fixed, costs = np.append(fixed, -3), np.vstack([costs, np.full(costs.shape[1], np.inf)])
    order = np.random.default_rng(0).permutation(len(fixed))
    result = cutprice.solve("splp", (fixed[order], costs[order]), method=method)
    assert result.objective == result.bound == sum(map(small.optimum, parts)) - 3
    assert any(row.found for row in result.components if row.name == "regions")


def test_free_sites_are_counted_over_all_regions():
    part = random_instance("uniform", 0, 8)
    apart = np.full_like(part.costs, np.inf)
    twice = np.tile(part.fixed, 2), np.block([[part.costs, apart], [apart, part.costs]])
    one, both = (
        cutprice.solve("splp", data, method="data-correcting", disable=["rp"]).details["free_sites"]
        for data in (part, twice)
    )
    assert both == 2 * one > 0
