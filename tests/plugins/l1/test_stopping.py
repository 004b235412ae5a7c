"""Stopped runs keep valid bounds, and go on from their columns."""

import itertools
import json

import numpy as np
import pytest

import cutprice
from cutprice_l1.masters import first_order
from cutprice_l1.masters.protocol import MasterProblem
from tests.plugins.l1.full_lp import METHODS, distances_of, optimum


def stop_at_call(monkeypatch, owner, name, count, run_of):
    calls, original = itertools.count(1), getattr(owner, name)

    def counting(*arguments):
        if next(calls) == count:
            run_of(*arguments).env.limits.stop("time_limit")
        return original(*arguments)

    monkeypatch.setattr(owner, name, counting)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("goal", "kind"),
    [("upper", "random"), ("lower", "near metric"), ("constant", "random"), ("size", "cuts")],
)
def test_a_stopped_run_has_valid_numbers_and_resumes(method, goal, kind, monkeypatch, tmp_path):
    distances = distances_of(kind, 10, np.random.default_rng(7))
    distances[0, 1] = distances[1, 0] = 4 if goal == "lower" else distances[0, 1]
    best, path = optimum(distances, goal), tmp_path / "checkpoint.json"
    keywords = {"method": method, "options": {"goal": goal}, "checkpoint": path}
    count = 6 if method == "auto" or goal == "size" else 1
    stop_at_call(monkeypatch, MasterProblem, "keep", count, lambda problem, _: problem.run)
    stopped = cutprice.solve("l1", distances, **keywords)
    cutprice.check("l1", distances, stopped)
    assert stopped.status == "time_limit"
    assert 0 < stopped.bound <= best + 1e-9 <= stopped.objective + 2e-9
    assert '"sides"' in json.dumps(json.loads(path.read_text()))

    resumed = cutprice.solve("l1", distances, **keywords)
    assert (resumed.status, resumed.objective) == ("optimal", pytest.approx(best))
    assert any("saved cuts" in note for note in resumed.notes)


def test_the_first_order_master_resumes_from_its_weights(monkeypatch, tmp_path):
    distances = distances_of("cuts", 30, np.random.default_rng(0))

    def rounds(result):
        return sum(row.calls for row in result.components if row.name == "first-order")

    whole = cutprice.solve("l1", distances)
    stop_at_call(monkeypatch, first_order, "_descend", 3, lambda *arguments: arguments[-1])
    stopped = cutprice.solve("l1", distances, checkpoint=tmp_path / "saved")
    assert (stopped.status, stopped.solution) == ("time_limit", None)
    resumed = cutprice.solve("l1", distances, checkpoint=tmp_path / "saved")
    assert resumed.status == "optimal"
    assert rounds(resumed) < rounds(whole)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_is_used(method):
    distances = distances_of("points", 8, np.random.default_rng(0))
    start = cutprice.solve("l1", distances)
    for goal in ("feasibility", "median", "rigidity", "general"):
        keywords = {"method": method, "options": {"goal": goal}}
        result = cutprice.solve("l1", distances, start=start, **keywords)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum(distances, goal), abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_master_that_cannot_fit_in_memory_is_refused(method, monkeypatch):
    monkeypatch.setattr("cutprice_l1.auto.FEW_POINTS", 1000)
    distances = 1 - np.eye(700)
    distances[0, 1] = distances[1, 0] = 3
    with pytest.raises(cutprice.UsageError, match="GB of memory"):
        cutprice.solve(
            "l1",
            distances,
            method=method,
            options={"goal": "upper"},
            disable=["odd-cycle", "hypermetric"],
        )
