"""The ways in which raw PySCIPOpt goes wrong cannot be reached through cutprice."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pyscipopt
import pytest

import cutprice
from tests.framework.toys import binary

ONE_OF_TWO = binary.Programme(np.array([1, 2]), np.array([[-1, -1]]), np.array([-1]))
SCIP_AT_FULL_STRENGTH = {
    "scip.presolving/maxrounds": -1,
    "scip.propagating/dualfix/maxprerounds": -1,
    "scip.propagating/dualfix/freq": 1,
    "scip.heuristics/trivial/freq": 0,
    "scip.heuristics/simplerounding/freq": 1,
    "scip.separating/gomory/freq": 1,
    "scip.conflict/enable": True,
}


def test_variables_seen_only_by_a_handler_are_not_fixed_by_their_cost():
    result = binary.solve(ONE_OF_TWO, "lazy", options=SCIP_AT_FULL_STRENGTH)
    assert (result.status, result.objective) == ("optimal", 1)


@pytest.mark.parametrize("method", ["lazy", "listed"])
def test_scips_own_presolving_cuts_and_heuristics_keep_the_optimum(method):
    for seed in range(6):
        instance = binary.programme(seed)
        result = binary.solve(instance, method, options=SCIP_AT_FULL_STRENGTH)
        assert result.objective == result.bound == binary.optimum(instance)


def test_variables_that_look_symmetric_to_scip_are_told_apart():
    only_the_last = binary.Programme(np.ones(4), np.array([[0, 0, 0, -1]]), np.array([-1]))
    assert binary.solve(only_the_last, "lazy").solution == {"values": [0, 0, 0, 1]}
    with pytest.raises(cutprice.UsageError, match="usesymmetry cannot be changed"):
        binary.solve(only_the_last, "lazy", options={"scip.misc/usesymmetry": 7})


def test_a_node_whose_lp_is_not_solved_is_still_held_to_the_handlers():
    instance = binary.programme(3, n=6)
    options = {"scip.lp/iterlim": 0, "scip.lp/rootiterlim": 0}
    assert binary.solve(instance, "lazy", options=options).objective == binary.optimum(instance)


def test_a_handler_that_is_only_asked_about_integral_points_is_enough():
    instance = binary.programme(1)
    result = binary.solve(instance, "lazy", options={"rows.fractional": False})
    assert result.objective == binary.optimum(instance)


def test_a_constraint_handler_cannot_be_switched_off():
    with pytest.raises(cutprice.UsageError, match="constraint handler"):
        binary.solve(ONE_OF_TWO, "lazy", disable=["rows"])


@pytest.mark.parametrize(
    ("base", "callback", "method"),
    [
        (cutprice.Separator, "separate", "listed"),
        (cutprice.ConstraintHandler, "separate", "listed"),
        (cutprice.BranchingRule, "branch", "listed"),
        (cutprice.Heuristic, "find", "listed"),
        (cutprice.Heuristic, "construct", "listed"),
        (cutprice.Propagator, "propagate", "listed"),
        (cutprice.Relaxation, "relax", "without-lp"),
        (cutprice.Pricer, "price", "priced"),
        (cutprice.Reduction, "reduce", "listed"),
    ],
)
def test_an_exception_in_a_component_keeps_its_cause_and_names_the_component(
    base, callback, method, capfd
):
    attributes = {"name": "faulty", "space": binary.Choices, callback: lambda *_: 1 / 0}
    with pytest.raises(cutprice.PluginError, match=f"{base.kind} 'faulty'.*ZeroDivision") as caught:
        binary.solve(binary.knapsacks(0, 10), method, type("Faulty", (base,), attributes))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert capfd.readouterr() == ("", "")


@cutprice.kernel
def spin(stop, count):
    while not stop[0]:
        count[0] += 1


def test_ctrl_c_reaches_a_kernel_inside_a_callback():
    class Endless(cutprice.Separator):
        name, space = "endless", binary.Choices

        def separate(self, space, point):
            spin(np.ones(1, np.uint8), np.zeros(1, np.uint8))
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
            spin(self.run.stop_flag, np.zeros(1, np.uint8))

    instance = binary.knapsacks(0, 12)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = binary.solve(instance, "listed", Endless)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.status == "interrupted"
    assert result.bound <= binary.optimum(instance)


def test_a_handler_cut_short_by_the_time_limit_accepts_nothing():
    class Slow(binary.LazyRows):
        name, priority = "slow", 1

        def separate(self, space, point):
            spin(self.run.stop_flag, np.zeros(1, np.uint8))

    plugins = [binary.Smallest, binary.Lazy, Slow]
    options = {"slow.fractional": False}
    result = cutprice.solve(
        "smallest", ONE_OF_TWO, plugins=plugins, options=options, time_limit=0.3
    )
    assert (result.status, result.solution) == ("time_limit", None)


def test_no_model_is_left_to_the_garbage_collector():
    gc.collect()
    gc.disable()
    try:
        result = binary.solve(binary.programme(0), "priced")
        models = [one for one in gc.get_objects() if isinstance(one, pyscipopt.Model)]
        assert all(model == pyscipopt.Model(createscip=False) for model in models)
    finally:
        gc.enable()
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_process_that_keeps_results_and_errors_exits_cleanly():
    script = """
import cutprice
from tests.framework.toys import binary
class Faulty(binary.Rounding):
    name = "faulty"
    def separate(self, space, point): raise KeyError(point)
kept = [binary.solve(binary.programme(0), method) for method in ("lazy", "priced")]
try: binary.solve(binary.programme(0), "priced", Faulty)
except cutprice.PluginError as error: kept.append(error)
print(len(kept))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "3\n", "")


def test_an_infeasible_solution_from_a_heuristic_is_a_fault_and_not_a_result():
    class Careless(cutprice.Heuristic):
        name = "careless"

        def construct(self, instance):
            yield np.zeros(2)

    with pytest.raises(cutprice.PluginError, match="'careless' gave an invalid solution"):
        binary.solve(ONE_OF_TWO, "lazy", Careless)


def test_a_formulation_that_disagrees_with_the_problem_is_a_fault():
    class WrongCosts(binary.Listed):
        name = "wrong"

        def solve(self, instance, run):
            super().solve(binary.Programme(instance.cost / 2, instance.matrix, instance.sides), run)

    with pytest.raises(cutprice.PluginError, match="its solution is worse"):
        binary.solve(
            binary.Programme(np.array([1.5, 2]), np.array([[-1, -1]]), np.array([-1])),
            "wrong",
            WrongCosts,
        )


def test_a_bound_that_a_later_solution_beats_is_a_fault():
    class Boastful(binary.Toy):
        name = "boastful"

        def solve(self, instance, run):
            run.prove(2)
            run.submit(np.array([1, 0]))

    with pytest.raises(cutprice.PluginError, match="proved the bound 2"):
        binary.solve(ONE_OF_TWO, "boastful", Boastful)


def test_a_branching_rule_that_decides_nothing_is_a_fault():
    class Idle(cutprice.BranchingRule):
        name, space = "idle", binary.Choices

        def branch(self, space, node):
            return [cutprice.Inequality([0, 1], upper=5)]

    with pytest.raises(cutprice.PluginError, match="would never end"):
        binary.solve(binary.knapsacks(0, 10), "listed", Idle)


def test_an_unbounded_lp_is_a_fault():
    class Unbounded(binary.Toy):
        name = "unbounded"

        def solve(self, instance, run):
            model = cutprice.Formulation(lambda point: None)
            model.variables(cutprice.Space(1), -1, upper=np.inf, integer=False)
            run.search(model)

    with pytest.raises(cutprice.PluginError, match="unbounded"):
        binary.solve(ONE_OF_TWO, "unbounded", Unbounded)
