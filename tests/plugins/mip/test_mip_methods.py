"""Both methods and `auto`, against HiGHS."""

import dataclasses
import itertools
import time

import numpy as np
import pyscipopt
import pytest

import cutprice
from cutprice.ground import startup
from cutprice.io import Source
from cutprice_mip import Block, Decomposed, auto
from cutprice_mip.branch_and_cut import products, search
from cutprice_mip.readers.files import read_file
from cutprice_mip.readers.objects import from_object
from tests.plugins.mip.random_models import FAMILIES, block_model, by_highs

UNAIDED = ["diving", "restricted-master", "scip-start"]
METHODS = ["dantzig-wolfe", "branch-and-cut", "auto"]


def generated(family, seed=0, **options):
    return read_file(Source(cutprice.generate("mip", family, options=options, seed=seed)))


def found_by(result):
    return {row.name for row in result.components if row.found}


@pytest.mark.parametrize(
    ("family", "needed"),
    [
        ("knapsacks", "block-knapsack"),
        ("identical", "component-bounds"),
        ("identical-mixed", "component-bounds"),
        ("linking", "block-lp"),
        ("unbounded-blocks", "block-rays"),
    ],
)
def test_random_block_models_agree_with_highs(family, needed):
    used = set()
    for seed in range(8):
        status, optimum = by_highs(mip := block_model(seed, **FAMILIES[family]))
        for method in METHODS[:2]:
            result = cutprice.solve("mip", mip, method=method, disable=UNAIDED if seed else ())
            assert result.status == status, (seed, method)
            assert (result.objective or 0) == pytest.approx(optimum or 0, 2e-6, 1e-6), (
                seed,
                method,
            )
            used |= found_by(result)
    assert needed in used


@pytest.mark.parametrize("family", ["knapsacks", "identical-mixed", "unbounded-blocks"])
def test_scip_alone_prices_any_block(family):
    mip = block_model(1, **FAMILIES[family])
    off = ["block-knapsack", "block-lp", *UNAIDED]
    result = cutprice.solve("mip", mip, method="dantzig-wolfe", disable=off)
    assert (result.status, result.objective) == pytest.approx(by_highs(mip))
    assert "block-scip" in found_by(result)


def test_identical_blocks_are_priced_once_whatever_the_order_of_their_variables():
    mip = generated("bin-packing", items=8)
    mip = mip.part(np.arange(16), np.random.default_rng(0).permutation(72))
    for aggregate, problems in ((True, 1), (False, 8)):
        result = cutprice.solve("mip", mip, method=METHODS[0], options={"aggregate": aggregate})
        assert (result.status, result.objective) == pytest.approx(by_highs(mip))
        assert result.details == {"blocks": 8, "pricing_problems": problems, "knapsacks": problems}


def test_a_pricer_that_ignores_image_bounds_keeps_identical_blocks_apart():
    class Passing(cutprice.Pricer):
        name, space = "passing", Block

        def price(self, block, duals, node):
            return cutprice.Priced(complete=False)

    result = cutprice.solve("mip", generated("bin-packing", items=4), plugins=[Passing])
    assert (result.status, result.details["pricing_problems"]) == ("optimal", 4)


@pytest.mark.parametrize("method", METHODS)
def test_unbounded_and_infeasible_models_are_told_apart(method):
    def model(side):  # x2 - x3 = 0 improves for ever, and 2 x0 + 2 x1 is even
        rows = [[2, 2, 0, 0], [0, 0, 1, -1]], [side, 0], [side, 0]
        return Decomposed({"c": [0, 0, -1, 0], "integrality": 1, "constraints": rows}, ["r0", "r1"])

    assert cutprice.solve("mip", model(3), method=method).status == "infeasible"
    result = cutprice.solve("mip", model(4), method=method)
    assert (result.status, result.objective, result.bound) == ("unbounded", None, None)
    assert cutprice.check("mip", model(4), result.to_dict()) is None
    forged = dataclasses.replace(result, solution={**result.solution, "ray": {"x2": 1}})
    with pytest.raises(cutprice.InvalidSolution, match="leaves the row 'r1'"):
        cutprice.check("mip", model(4), forged)


@pytest.mark.parametrize("method", METHODS)
def test_a_row_with_large_numbers_is_not_broken_by_one(method):
    rows = [[10**7, 10**7 + 1, 10**7 + 2, 0], [0, 0, 0, 1]], -np.inf, [2 * 10**7 + 2, 1]
    model = {"c": [-1, -5, -6, -1], "integrality": 1, "bounds": (0, 1), "constraints": rows}
    result = cutprice.solve("mip", Decomposed(model, ["r0", "r1"]), method=method)
    assert (result.status, result.objective) == ("optimal", -8)


@pytest.mark.parametrize("method", METHODS)
def test_limits_leave_a_valid_bound_and_a_checkpoint_goes_on(method, tmp_path):
    _, optimum = by_highs(mip := generated("assignment", seed=2))
    assert cutprice.solve("mip", mip, method=method, time_limit=0).status == "time_limit"
    off = {"scip.separating/maxroundsroot": 0, "scip.presolving/maxrounds": 0}
    settings = {"method": method, "checkpoint": tmp_path / "kept"}
    options = {"tree.probes": 0} if method == METHODS[0] else off
    first = cutprice.solve("mip", mip, node_limit=1, disable=UNAIDED, options=options, **settings)
    assert (first.status, first.nodes) == ("node_limit", 1)
    assert first.bound <= optimum + 1e-6
    assert cutprice.solve("mip", mip, **settings).objective == pytest.approx(optimum)


def quadratic(seed, kind, n=6):
    """A binary model with a linearised term for each pair."""
    rng, model = np.random.default_rng(seed), pyscipopt.Model()
    x = [model.addVar(vtype="B", obj=int(rng.integers(-4, 5))) for _ in range(n)]
    for a, b in itertools.combinations(x, 2):
        y = model.addVar(ub=1, vtype="CB"[seed % 2], obj=(cost := int(rng.choice([-5, -3, 2, 6]))))
        above, below = [y <= a, y <= b], [y >= a + b - 1]
        if "difference" in kind:
            above, below = [y <= a + b, y <= 2 - a - b], [y >= a - b, y >= b - a]
        if "one-sided" in kind:
            above, below = (above, []) if cost < 0 else ([], below)
        model.addConss(above + below)
        if "constrained" in kind:
            model.addCons(y + x[0] + x[1] + x[2] <= 3)
    return from_object(model)


@pytest.mark.parametrize("kind", ["product", "difference", "one-sided difference", "one-sided"])
def test_proved_products_hold_and_keep_the_optimum(kind):
    off = {"scip.presolving/maxrounds": 0}
    for seed in range(2):
        found = products.find_products(mip := quadratic(seed, kind))
        values = (0, 1, 1, 0) if "difference" in kind else (0, 0, 0, 1)
        assert {(one.values, one.always) for one in found} == {(values, "one-sided" not in kind)}
        assert len(found) == 15
        result = cutprice.solve("mip", mip, method="branch-and-cut", options=off)
        assert (result.status, result.objective) == pytest.approx(by_highs(mip))


def test_the_separators_of_the_cut_polytope_raise_scips_bound():
    mip = quadratic(1, "product", n=11)
    with_cuts = cutprice.solve("mip", mip, method="branch-and-cut")
    assert "triangle" in found_by(with_cuts)
    assert with_cuts.objective == pytest.approx(by_highs(mip)[1])


def test_one_side_proves_nothing_of_a_variable_that_is_in_another_row():
    assert products.find_products(quadratic(0, "one-sided constrained difference")) == []


def test_auto_goes_on_with_the_better_root_and_says_why(monkeypatch):
    monkeypatch.setattr(search, "_HEAD_START", 1e9)
    monkeypatch.setattr(auto, "_TRIAL_SECONDS", 1e9)
    mip = generated("assignment", seed=2)
    result = cutprice.solve("mip", mip, options={"scip.separating/maxroundsroot": 0})
    bounds = result.details["root_bounds"]
    assert bounds["dantzig-wolfe"] > bounds["branch-and-cut"]
    assert (result.method, result.status) == ("dantzig-wolfe", "optimal")
    assert any("auto chose dantzig-wolfe" in note and "better" in note for note in result.notes)


def test_compiling_uses_up_neither_the_trial_of_the_master_nor_its_head_start(monkeypatch):
    hours, take_turn = [], search.ScipSearch.take_turn
    wall = time.perf_counter

    def compile_for_an_hour(self):
        with startup.startup_clock.counting("compiling"):
            hours.append(1)
        take_turn(self)

    monkeypatch.setattr(time, "perf_counter", lambda: wall() + 3600 * len(hours))
    monkeypatch.setattr(startup.startup_clock, "_state", startup.startup_clock._state)
    monkeypatch.setattr(search.ScipSearch, "take_turn", compile_for_an_hour)
    monkeypatch.setattr(search, "_HEAD_START", 1000)
    monkeypatch.setattr(auto, "_TRIAL_SECONDS", 1000)
    mip = generated("assignment", seed=2)
    result = cutprice.solve("mip", mip, options={"scip.separating/maxroundsroot": 0})
    assert result.compile_seconds > 3600 > result.seconds
    assert result.method == "dantzig-wolfe"


def test_scip_takes_its_turns_beside_a_slow_master(monkeypatch):
    monkeypatch.setattr(search, "_HEAD_START", -1e9)
    mip = generated("assignment", seed=2)
    result = cutprice.solve("mip", mip, options={"scip.separating/maxroundsroot": 0})
    assert (result.method, result.status) == ("branch-and-cut", "optimal")
    assert any("SCIP ended first" in note for note in result.notes)
