"""Searches on both engines, with no heuristic to hide a wrong bound."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize

import cutprice
from cutprice.algorithms import first_order
from cutprice.search.bcp import race
from tests.framework.toys import binary, cliques, partition

FIRST_ORDER = {"lp.engine": "first-order"}
SETTINGS = [{"lp.engine": "simplex"}, FIRST_ORDER, {**FIRST_ORDER, "lp.sweeps": 2}]
UNAIDED = ["diving", "restricted-master"]
each_setting = pytest.mark.parametrize("options", SETTINGS, ids=["simplex", "first", "rough"])
each_engine = pytest.mark.parametrize("engine", ["simplex", "first-order"])


def assert_proved(result, optimum):
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert optimum is None or result.objective == pytest.approx(optimum, rel=1e-9)


def work(result, name, field="calls"):
    return sum(getattr(row, field) for row in result.components if row.name == name)


@each_setting
@pytest.mark.parametrize("method", ["listed", "lazy", "priced"])
def test_programmes_agree_with_brute_force(method, options):
    for seed, scale in enumerate([1, 0.37, 1e6, 1e-5]):
        instance, (problem, sense) = (
            binary.programme(seed, 8, scale=scale),
            (("largest", "max") if seed % 2 else ("smallest", "min")),
        )
        enable = [[], ["counts"], ["row-bounds", "reduced-costs"], []][seed]
        result = binary.solve(
            instance, method, problem=problem, options=options, enable=enable, disable=UNAIDED
        )
        assert_proved(result, binary.optimum(instance, sense))


@each_setting
def test_partitions_with_filters_and_cuts_on_columns_agree_with_brute_force(options):
    for seed, bound in enumerate(["none", "total", "cost", "none"]):
        instance, enable = partition.family(seed, 7), ["subset-rows"] * (seed % 2)
        result = partition.solve(
            instance, options={**options, "bound": bound}, enable=enable, disable=UNAIDED
        )
        assert_proved(result, partition.optimum(instance))


@each_setting
def test_cliques_agree_with_brute_force(options):
    for seed, scale in enumerate([1, 1, np.pi]):
        instance = cliques.weights(seed, 9) * scale
        result = cliques.solve(instance, options=options, disable=["moves"])
        assert_proved(result, cliques.optimum(instance))


@each_engine
@pytest.mark.parametrize("method", ["listed", "lazy", "priced"])
def test_a_programme_without_a_point_is_proved_so(method, engine):
    instance = binary.Programme(np.ones(3), np.array([[2, 2, 2], [-2, -2, -2]]), np.array([3, -3]))
    result = binary.solve(instance, method, options={"lp.engine": engine}, disable=["rounding"])
    assert result.status == "infeasible"


class Mixed(binary.Toy):
    """Every second variable is continuous."""

    name = "mixed"
    upper = cutprice.Option(1.0, "Of all variables.")

    def solve(self, instance, run):
        space = cutprice.Space(len(instance.cost))
        model = cutprice.Formulation(lambda point: point[space])
        model.variables(space, instance.cost, 0, self.upper, np.arange(space.size) % 2)
        model.constrain({space: instance.matrix}, upper=instance.sides - 1e-9)
        run.search(model)


@pytest.mark.parametrize("upper", [1, 1e30])
def test_continuous_values_are_as_exact_as_on_the_simplex(upper):
    for seed in range(2):
        instance = binary.knapsacks(seed, 6)
        result = binary.solve(instance, "mixed", Mixed, options={**FIRST_ORDER, "upper": upper})
        rows = (instance.matrix, -np.inf, instance.sides)
        known = optimize.milp(
            instance.cost,
            integrality=np.arange(6) % 2,
            bounds=(0, upper),
            constraints=rows,
            options={"mip_rel_gap": 0},
        )
        assert (result.status, result.objective) == ("optimal", pytest.approx(known.fun))


def test_an_unbounded_lp_is_reported():
    instance = binary.Programme(np.array([-1, 0]), np.array([[1, -1]]), np.array([1]))
    with pytest.raises(cutprice.PluginError, match="unbounded"):
        binary.solve(instance, "mixed", Mixed, options={**FIRST_ORDER, "upper": 1e30})


def test_the_simplex_finishes_what_precise_solves_cannot(monkeypatch):
    monkeypatch.setattr(first_order, "_MOST_SWEEPS", 1)
    for seed in range(3):
        instance = partition.family(seed, 7)
        result = partition.solve(instance, options={**FIRST_ORDER, "lp.sweeps": 2})
        assert_proved(result, partition.optimum(instance))


@each_engine
def test_the_options_for_rounds_tailing_off_and_pools_act(engine):
    def solve(nodes, **changes):
        options = {f"separation.{name}": value for name, value in changes.items()}
        options |= {"lp.engine": engine, "transitivity.max_cuts": 20, "tree.probes": 0}
        return cliques.solve(cliques.weights(0, 18), options=options, node_limit=nodes)

    usual = solve(1)
    assert solve(1, max_root_rounds=1).bound > usual.bound
    assert solve(1, tailing_rounds=1, tailing_gain=0.9).bound > usual.bound
    assert work(solve(1, max_age=0), "transitivity") != work(usual, "transitivity")
    usual = solve(5, max_root_rounds=6, node_tailing_gain=0)
    for less in ({"max_rounds": 1}, {"tailing_rounds": 1, "node_tailing_gain": 1}):
        fewer = solve(5, max_root_rounds=6, **less)
        assert work(fewer, "cut-pool") < work(usual, "cut-pool")
    assert work(usual, "cut-pool", "found")
    assert not work(solve(5, max_root_rounds=6, pool=0), "cut-pool")


@pytest.mark.parametrize("winning_share", [0.5, 9])
def test_auto_changes_engine_only_after_a_won_trial_and_repeats_itself(monkeypatch, winning_share):
    for name in ("_FIRST_TRIAL", "_MANY_ITERATIONS", "_MANY_FRACTIONS"):
        monkeypatch.setattr(race, name, 1)
    monkeypatch.setattr(race, "_WINNING_SHARE", winning_share)
    instance = cliques.weights(1, 11)
    first, second = (cliques.solve(instance, disable=["moves"]) for _ in range(2))
    assert_proved(first, cliques.optimum(instance))
    assert any("first-order" in note for note in first.notes) == (winning_share < 1)
    assert (first.nodes, first.solution) == (second.nodes, second.solution)


def test_auto_takes_the_first_order_engine_for_a_large_degenerate_lp():
    result = cliques.solve(cliques.weights(0, 100, signal=3))
    assert result.status == "optimal"
    assert any("first-order" in note for note in result.notes)


def test_a_small_plugin_does_not_import_numba():
    script = (
        "import sys; from tests.framework.toys import cliques;"
        " assert cliques.solve(cliques.weights(0, 16)).status == 'optimal';"
        " assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
