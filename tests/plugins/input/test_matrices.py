"""Square tables with what people add to them, as files and as data frames, for every problem."""

import numpy as np
import pandas as pd
import pytest

import cutprice
from tests.plugins.input.loading import csv, load

NAMES = ["Fen", "Gog", "New Hob", "Ivy"]
MATRIX = np.array([[0, 5, 9, 12], [5, 0, 6, 8], [9, 6, 0, 7], [12, 8, 7, 0]])
FRAME = pd.DataFrame(MATRIX, NAMES, NAMES)
PROBLEMS = ["maxcut", "atsp", "l1", "qubo", "qcp"]


def matrix_of(problem, instance):
    """The labels, and the matrix with a zero diagonal."""
    if problem == "atsp":
        return list(instance.labels), np.nan_to_num(instance.costs, posinf=0).tolist()
    if problem == "l1":
        return list(instance.labels), instance.matrix.tolist()
    graph = getattr(instance, "graph", instance)
    half = np.zeros((graph.n, graph.n))
    if problem == "qubo":
        half[tuple(graph.pairs.T)] = graph.quadratic / 2
    else:
        half[tuple(graph.edges.T)] = graph.weights
    return list(graph.labels), (half + half.T).tolist()


def with_totals(frame, name="Total"):
    frame = frame.assign(**{name: frame.sum(axis=1)})
    return pd.concat([frame, frame.sum().to_frame(name).T])


EXTENDED = {
    "reordered": (FRAME[NAMES[::-1]], ""),
    "upper case": (FRAME.rename(columns=str.upper), ""),
    "R's names": (FRAME.rename(columns={"New Hob": "New.Hob"}), ""),
    "remarks": (FRAME.assign(Source=["map", "a guess", None, "map"]), "Source"),
    "one remark": (FRAME.assign(why=[None, "ask Jo", None, None]), "why"),
    "coordinates": (FRAME.assign(lat=50.5, LNG=7.25), "LNG"),
    "planar": (FRAME.assign(x=1, y=2)[["x", "y", *NAMES]], "'y'"),
    "population": (FRAME.assign(**{"Population 2020": 9})[["Population 2020", *NAMES]], "2020"),
    "total column": (FRAME.assign(**{"Row sum": FRAME.sum(axis=1)}), "Row sum"),
    "mean row": (pd.concat([FRAME, FRAME.mean().to_frame("Average").T]), "Average"),
    "both totals": (with_totals(FRAME), "Total"),
    "margins": (with_totals(FRAME, "All"), "All"),
}


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("kind", EXTENDED)
def test_extras_are_left_out_and_named(kind, problem):
    frame, word = EXTENDED[kind]
    files = [frame.to_csv(), frame.to_csv(sep="\t", index_label=False)]
    files.append("Road distances;;\n\n" + frame.to_csv(sep=";", decimal=",", index_label="from"))
    for data in (frame, frame.reset_index(), *files):
        instance, notes, _ = load(problem, data)
        assert matrix_of(problem, instance) == (NAMES, MATRIX.tolist()), data
        assert word in notes


PLAIN = FRAME.to_csv()
BROKEN = {"New Hob": "New\nHob"}
ONE_WORD = FRAME.rename(index={"New Hob": "Hob"}, columns={"New Hob": "Hob"})


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(
    "text",
    [
        "4\n" + PLAIN,
        PLAIN + "Source: the road atlas\n",
        PLAIN + "\nNotes,measured in May\n",
        "Distances,in km\n" + PLAIN,
        FRAME.rename(index=BROKEN, columns=BROKEN).to_csv(index_label="Miles\nbetween\nstops"),
        FRAME.rename_axis("town").reset_index().to_csv(),
        FRAME.assign(town=NAMES).to_csv(index=False),
        FRAME.set_axis(["V1", "V2", "V3", "V4"], axis=1).to_csv(),
        FRAME.set_axis(range(4), axis=1).to_csv(),
        FRAME.assign(note="fine").to_csv(header=False),
        FRAME.map("${:.2f}".format).to_csv(),
        FRAME.map("{},00 €".format).to_csv(sep=";"),
        FRAME.to_string(),
        ONE_WORD.to_string(line_width=16),
        csv([[101 + k, *row] for k, row in enumerate(MATRIX)]),
        csv([[7, 3, 40, 9], *MATRIX]),
        csv(
            [
                ["", "X1", "X2", "X3", "X4", "Total"],
                *([k + 1, *r, sum(r)] for k, r in enumerate(MATRIX)),
            ]
        ),
    ],
)
def test_other_layouts(text, problem):
    assert matrix_of(problem, load(problem, text)[0])[1] == MATRIX.tolist()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_unknown_column_may_be_the_trace_of_a_lost_row(problem):
    for frame, name in ((FRAME.assign(Rainfall=3), "Rainfall"), (FRAME[:3], "Ivy")):
        for data in (frame, frame.to_csv()):
            with pytest.raises(cutprice.InputError, match=name):
                load(problem, data)
    for data in (FRAME.assign(Rainfall=3), FRAME.assign(Rainfall=3).to_csv()):
        instance, _, warned = load(problem, data, {"input.ignore": "rainfall"})
        assert (matrix_of(problem, instance)[1], warned) == (MATRIX.tolist(), "")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_point_may_have_the_name_of_an_extra(problem):
    names = ["x", "y", "Demand", "all"]
    frame = pd.DataFrame(MATRIX, names, names)
    for data in (frame, frame.to_csv()):
        instance, _, warned = load(problem, data)
        assert (matrix_of(problem, instance), warned) == ((names, MATRIX.tolist()), "")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_frames_with_labels_on_one_side_or_none(problem):
    numbers = [0, 1, 2, 3] if problem == "l1" else [1, 2, 3, 4]
    for frame, labels in (
        (pd.DataFrame(MATRIX), numbers),
        (pd.DataFrame(MATRIX)[[2, 0, 3, 1]], numbers),
        (pd.DataFrame(MATRIX, NAMES), NAMES),
        (pd.DataFrame(MATRIX, columns=NAMES), NAMES),
        (pd.DataFrame(MATRIX, [7, 5, 9, 8], list("7598"))[list("9875")], [7, 5, 9, 8]),
        (FRAME.astype("Int64"), NAMES),
    ):
        assert matrix_of(problem, load(problem, frame)[0]) == (labels, MATRIX.tolist())


@pytest.mark.parametrize("problem", ["maxcut", "l1", "qcp"])
def test_rounding_noise_is_no_asymmetry(problem):
    noisy = (MATRIX / 7).astype(np.float32)
    noisy[1, 0] = np.nextafter(noisy[1, 0], np.float32(9))
    noisy[2, 2] = 3e-8
    for data in (noisy, csv(noisy.tolist()), csv(noisy[:3, :3].tolist())):
        found = matrix_of(problem, load(problem, data)[0])[1]
        assert found == pytest.approx((MATRIX / 7)[: len(found), : len(found)], abs=1e-6)
    for wrong in (MATRIX / 7 + np.eye(4, k=1) / 1000, MATRIX * 10**7 + np.eye(4, k=1)):
        for data in (wrong, csv(wrong.tolist())):
            with pytest.raises(cutprice.InputError):
                load(problem, data)


def test_masked_cells_are_absent():
    masked = np.ma.masked_equal(MATRIX, 12)
    for problem in ("maxcut", "qubo", "qcp"):
        assert matrix_of(problem, load(problem, masked)[0])[1] == masked.filled(0).tolist()
    assert np.argwhere(load("atsp", masked)[0].forbidden).tolist() == [[0, 3], [3, 0]]
    with pytest.raises(cutprice.InputError, match="row 1, column 4 is missing"):
        load("l1", masked)


LOWER = [list(row[: k + 1]) for k, row in enumerate(MATRIX.tolist())]
UPPER = [list(row[k:]) for k, row in enumerate(MATRIX.tolist())]
BELOW = np.tri(4, dtype=bool)


@pytest.mark.parametrize("problem", ["atsp", "l1"])
@pytest.mark.parametrize(
    "data",
    [
        csv(LOWER),
        csv(UPPER, " "),
        csv([[4], *LOWER]),
        csv([row[:-1] for row in LOWER[1:]], " "),
        csv([row[1:] for row in UPPER[:-1]]),
        csv([name, *row] for name, row in zip(NAMES, LOWER, strict=True)),
        FRAME.where(BELOW).to_csv(),
        FRAME.where(~BELOW).to_csv(na_rep="NA"),
        FRAME.where(BELOW.T).to_csv(na_rep="-"),
        FRAME.where(BELOW, 0).to_csv(),
        FRAME.where(~BELOW).iloc[:-1, 1:].to_csv(),
        "    Fen Gog\nGog   5\nHob   9   6\nIvy  12   8\n    Hob\nGog\nHob\nIvy   7\n",
        FRAME.where(BELOW),
        np.triu(MATRIX),
        np.ma.masked_array(MATRIX, BELOW),
    ],
)
def test_a_triangle_holds_both_ways(data, problem):
    assert matrix_of(problem, load(problem, data)[0])[1] == MATRIX.tolist()


@pytest.mark.parametrize("problem", ["maxcut", "atsp", "l1"])
def test_long_tables(problem):
    pairs = FRAME.stack().rename_axis(["origin", "destination"]).reset_index(name="minutes")
    once = pairs[pairs.origin < pairs.destination]
    for frame in (
        pairs,
        once,
        pairs.assign(district=4, by="road")[["by", "minutes", "district", "destination", "origin"]],
    ):
        texts = (
            frame.to_csv(),
            frame.to_csv(index=False) + "Total\n",
            frame.to_csv(sep="\t", index_label=False),
        )
        for data in (frame, frame.set_index(["origin", "destination"]), *texts):
            labels, found = matrix_of(problem, load(problem, data)[0])
            assert pd.DataFrame(found, labels, labels).loc[NAMES, NAMES].eq(FRAME).all(axis=None)


def test_profits_are_aligned_with_their_costs():
    profits = pd.Series([4, 3, 2, 1], NAMES[::-1])
    instance = load("qcp", (profits, FRAME))[0]
    assert (instance.profits.tolist(), list(instance.graph.labels)) == ([1, 2, 3, 4], NAMES)
    with pytest.raises(cutprice.InputError, match="lack 'Fen'"):
        load("qcp", (profits.rename({"Fen": "Fern"}), FRAME))


def test_an_empty_diagonal_leaves_open_whether_numbers_are_labels():
    text = ",5,6\n5,,8\n6,8,\n"
    instance, _, warned = load("atsp", text)
    assert instance.n == 2 and "input.labels=no" in warned
    assert load("atsp", text, {"input.labels": "no"})[0].n == 3
    for mark in "-x":
        assert load("atsp", "a b c\n- 5 6\n5 - 8\n6 8 -\n".replace("-", mark))[0].n == 3
        assert load("atsp", "- 5\n6 -\n".replace("-", mark))[0].n == 2
