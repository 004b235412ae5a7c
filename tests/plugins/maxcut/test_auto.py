import json
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import cutprice
import cutprice_maxcut
from cutprice_graphs import as_graph
from cutprice_maxcut import auto, progress
from tests.plugins.maxcut.small_graphs import maximum_cut, random_graph, roundoff

LP, SDP = "branch-and-cut", "sdp"
UNAIDED = [
    *(
        reduction.name
        for reduction in cutprice_maxcut.cutprice_reductions()
        if not reduction.always_on
    ),
    *(heuristic.name for heuristic in cutprice_maxcut.cutprice_heuristics()),
]


@pytest.fixture
def turns(monkeypatch):
    """Small graphs count as large and sparse. The list receives each method that stalls."""
    stalled = []

    def has_stalled(run, method, *arguments):
        answer = progress.has_stalled(run, method, *arguments)
        stalled.extend([method] * answer)
        return answer

    for name, value in {"SMALL": 0, "DENSE": 99, "has_stalled": has_stalled}.items():
        monkeypatch.setattr(auto, name, value)
    return stalled


def solve(graph, options=None, without=(), **settings):
    """Both bounds are weakened, so that small graphs need a tree."""
    weak = {"enumerate": 1, "separation.max_root_rounds": 1, "semidefinite.patience": 0}
    without = [*UNAIDED, "triangle", "hypermetric", *without]
    return cutprice.solve(
        "maxcut", graph, options=weak | (options or {}), disable=without, **settings
    )


def hard_graph(seed=0, weights="positive"):
    return random_graph(np.random.default_rng(seed), weights, n=14, density=0.8)


@pytest.mark.parametrize("weights", ["unit", "signs", "real"])
@pytest.mark.parametrize(("sdp_gap", "last"), [(np.inf, SDP), (-np.inf, LP)])
def test_every_order_of_turns_finds_the_optimum(turns, monkeypatch, weights, sdp_gap, last):
    monkeypatch.setattr(auto, "HOPELESS_GAP", 0.0)
    monkeypatch.setattr(progress, "TRIAL_GAP", sdp_gap)
    monkeypatch.setattr(progress, "TRIAL_NODES", 0)
    ends = set()
    for seed in range(2):
        turns.clear()
        graph = hard_graph(seed, weights)
        result = solve(graph)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(maximum_cut(graph), abs=roundoff(graph))
        ends.add((*turns, result.method))
    assert ((LP, SDP) if last == SDP else (LP, SDP, LP)) in ends


@pytest.mark.parametrize("lp", ["proximal", "simplex"])
def test_a_tree_that_gains_too_little_is_left(turns, monkeypatch, lp):
    monkeypatch.setattr(auto, "HOPELESS_GAP", np.inf)
    monkeypatch.setattr(progress, "LEAST_GAIN", 1.0)
    first, second = (solve(hard_graph(), {"lp": lp}) for _ in range(2))
    assert (turns, first.method) == ([LP, LP], SDP)
    assert first.objective == pytest.approx(maximum_cut(hard_graph()))
    assert first.nodes == second.nodes


def test_without_stall_detection_the_first_method_stays(turns, monkeypatch):
    monkeypatch.setattr(auto, "HOPELESS_GAP", 0.0)
    result = solve(hard_graph(), without=["stall-detection"])
    assert (turns, result.method, result.status) == ([], LP, "optimal")


def test_a_checkpoint_resumes_with_the_method_that_took_over(turns, monkeypatch, tmp_path):
    monkeypatch.setattr(auto, "HOPELESS_GAP", 0.0)
    path = tmp_path / "checkpoint"
    stopped = solve(hard_graph(), checkpoint=path, node_limit=3)
    assert (turns, stopped.status) == ([LP], "node_limit")
    assert stopped.bound >= maximum_cut(hard_graph())
    resumed = solve(hard_graph(), checkpoint=path)
    assert (turns, resumed.method, resumed.status) == ([LP], SDP, "optimal")
    assert resumed.objective == pytest.approx(maximum_cut(hard_graph()))


@pytest.mark.parametrize("method", [LP, SDP])
def test_a_checkpoint_of_one_method_resumes(turns, monkeypatch, tmp_path, method):
    monkeypatch.setattr(auto, "HOPELESS_GAP", 0.0)
    path = tmp_path / "checkpoint"
    with monkeypatch.context() as patch:
        patch.setattr(auto.Auto, "solve", lambda self, graph, run: run.delegate(method))
        assert solve(hard_graph(), checkpoint=path, node_limit=2).status == "node_limit"
    assert not any(entry["memories"] for entry in json.loads(path.read_text())["entries"].values())
    resumed = solve(hard_graph(), checkpoint=path)
    assert resumed.status == "optimal"
    assert resumed.objective == pytest.approx(maximum_cut(hard_graph()))


@pytest.mark.parametrize(
    ("bounds", "stalls"),
    [([131], True), ([111] * 16, False), ([111] * 17, True), ([111, 108] + [140] * 20, False)],
)
def test_a_trial_is_passed_by_beating_the_rival_in_time(bounds, stalls):
    trial, run = progress.Trial(rival=110), SimpleNamespace(cutoff=100)
    nodes = [SimpleNamespace(depth=at, bound=b, decisions=()) for at, b in enumerate(bounds, 1)]
    assert any(trial.stalls_at(run, node) for node in nodes for _ in range(2)) == stalls


def test_stretch_tells_grids_from_random_graphs():
    grid_with_hub = nx.grid_graph((20, 20))
    grid_with_hub.add_edges_from([("hub", node) for node in grid_with_hub])
    for graph in (nx.grid_graph((7, 7, 7), periodic=True), grid_with_hub, nx.empty_graph(200)):
        assert auto.stretch(as_graph(graph)) >= auto.GRID_LIKE
    assert auto.stretch(as_graph(nx.random_regular_graph(5, 300, seed=0))) < auto.GRID_LIKE
