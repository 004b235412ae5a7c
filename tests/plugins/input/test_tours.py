"""Forbidden arcs and tables of points, for ATSP."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cutprice
from tests.plugins.input.loading import csv, load, quiet


@quiet
@pytest.mark.parametrize("method", ["auto", "data-correcting", "branch-and-cut"])
def test_forbidden_arcs_against_brute_force(method):
    rng, statuses = np.random.default_rng(0), set()
    for trial in range(24):
        n = 2 + trial % 6
        costs = rng.integers(-9 * (trial % 2), 30, (n, n)) / (1 + trial % 3)
        costs[rng.random((n, n)) < 0.4] = np.inf
        tours = ((0, *rest) for rest in itertools.permutations(range(1, n)))
        best = min(costs[tour, np.roll(tour, -1)].sum() for tour in tours)
        disable = ["patching"] * (trial % 4 < 2)
        result = cutprice.solve("atsp", costs, method=method, disable=disable)
        statuses.add(result.status)
        if best == np.inf:
            assert (result.status, result.solution) == ("infeasible", None)
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert statuses == {"optimal", "infeasible"}


def test_a_forbidden_arc_is_never_used(tmp_path):
    ring = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a")])
    for _ in range(2):
        assert cutprice.solve("atsp", ring, checkpoint=tmp_path / "saved").objective == 3
    with pytest.raises(cutprice.UsageError, match="from a to c is forbidden"):
        cutprice.solve("atsp", ring, start={"tour": ["a", "c", "b"]})
    kept = cutprice.solve("atsp", ring, disable=["forbidden-arcs"])
    assert kept.objective == cutprice.solve("atsp", ring).objective
    assert any("stays on" in note for note in kept.notes)


@pytest.mark.parametrize("mark", ["inf", "Inf", "∞", "NA", "#N/A", "nan", "-", "", "-1", "9999"])
def test_marks_of_a_forbidden_arc(mark):
    options = {"input.forbidden": mark} if mark[-1:].isdigit() else {}
    rows = [[0, 4, mark], [5, 0, 6], [7, 8, 0]]
    labelled = [["", *"abc"], *([name, *row] for name, row in zip("abc", rows, strict=True))]
    for text in (csv(rows), csv(labelled)):
        assert np.argwhere(load("atsp", text, options)[0].forbidden).tolist() == [[0, 2]]


def test_a_row_that_is_cut_off_forbids_nothing():
    with pytest.raises(cutprice.InputError, match="line 4"):
        load("atsp", ",a,b,c\na,0,1,2\nb,3,0,4\nc,5\n")


def test_zeros_can_stay_free_arcs():
    text = "0 1 2\n0 0 3\n0 0 0\n"
    assert "mirror=no" in load("atsp", text)[2]
    instance, _, warned = load("atsp", text, {"mirror": "no"})
    assert (instance.costs[2, 0], warned) == (0, "")


def test_lists_of_arcs():
    arcs = [(1, 2, 5), (2, 3, 6), (3, 4, 7), (4, 1, 8), (2, 1, 9), (1, 2, 11)]
    for text in (csv(arcs, " "), csv((f"c{i}", f"c{j}", cost) for i, j, cost in arcs)):
        instance, _, warned = load("atsp", text)
        assert instance.costs[~instance.forbidden & np.isfinite(instance.costs)].tolist() == [
            5,
            9,
            6,
            7,
            8,
        ]
        assert "dropped 1 arc" in warned and "forbade 7 pairs" in warned
    assert load("atsp", csv(arcs[:4]), {"mirror": "yes"})[0].costs[0, 3] == 8
    assert load("atsp", "start,end,cost\n1,2,3\n2,1,4\n")[0].labels == (1, 2)
    assert load("atsp", pd.DataFrame([("a", "b", 3), ("b", "a", 4)]))[0].costs[1, 0] == 4
    assert load("atsp", "i,j,cost\n1,2,5\n2,3,6\n1,3,7\n")[0].costs[2, 0] == 7


@pytest.mark.parametrize(
    "data",
    [
        "0 0\n3 4\n9 9\n",
        "4\n0 0 0\n1 3 4\n2 9 9\n3 1 1\n",
        "Our stops\nA,0,0\nB,3,4\nC,9,9\n",
        "y;Name;x;Demand\n0;A;0;1\n4,0;B;3;1\n",
        "x,y,z\n0,0,0\n0,3,4\n7,7,7\n",
        "node,XCOORD.,YCOORD.\n7,0,0\n9,3,4\n8,9,9\n",
        pd.DataFrame({"x": [0, 3], "y": [0, 4]}, ["A", "B"]),
    ],
)
def test_planar_points(data):
    assert load("atsp", data)[0].costs[0, 1] == 5


def test_points_on_the_globe():
    quarter = pytest.approx(10007.56, abs=0.01)
    instance = load("atsp", "city,Lat,Lng\nPole,90,0\nGulf,0,0\nSea,0,90\n")[0]
    assert instance.labels == ("Pole", "Gulf", "Sea") and instance.costs[1, 2] == quarter
    bare = "Pole 90 10\nGulf 0 0\nSea 0 120\n"
    assert "great-circle" in load("atsp", bare)[2]
    assert load("atsp", bare, {"points.distance": "great-circle"})[0].costs[0, 2] == quarter
    with pytest.raises(cutprice.InputError, match="line 2: the latitude must be between"):
        load("atsp", "city,lat,lon\nA,120,30\nB,0,0\n")


def test_a_list_without_costs_is_no_table_under_titles():
    with pytest.raises(cutprice.InputError, match="most rows hold words"):
        load("atsp", "to,minutes\nb,1\nc,2\na,3\n")


def test_three_numbered_points_are_a_close_call():
    assert "--format points" in load("atsp", "1 0 0\n2 30 0\n3 0 40\n")[2]
    assert load("atsp", "0 1 2\n1 0 3\n2 3 0\n")[2] == ""


def test_arcs_without_a_weight_are_pointed_out():
    roads = nx.DiGraph([("a", "b", {"length": 3}), ("b", "a", {"length": 4})])
    assert "ignored 'length'" in load("atsp", roads)[2]
    assert load("atsp", roads, {"input.weight": "length"})[0].costs[1, 0] == 4
    roads["a"]["b"]["weight"] = 5
    instance, _, warned = load("atsp", roads)
    assert instance.costs[1, 0] == 1 and "without 'weight', the first 'b', 'a'" in warned
