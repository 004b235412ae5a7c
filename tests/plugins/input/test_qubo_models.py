"""Each form of a QUBO gives the same function on all points."""

import io
import itertools

import dimod
import dimod.serialization.coo
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import cutprice
from cutprice.io import Source
from cutprice_maxcut.qubo import Qubo
from tests.plugins.input.loading import csv, load

TERMS = {(0, 0): -3, (1, 1): -2, (2, 2): 1.5, (0, 1): 4, (1, 2): -5}
ROWS = [(*pair, value) for pair, value in TERMS.items()]
Q = np.array([[-3, 2, 0], [2, -2, -2.5], [0, -2.5, 1.5]])
MODEL = dimod.BinaryQuadraticModel.from_qubo(TERMS, 7)
SPINS = MODEL.change_vartype("SPIN", inplace=False)
NAMED = dimod.ConstrainedQuadraticModel.from_bqm(
    MODEL.relabel_variables(dict(enumerate("abc")), inplace=False)
)
LP = (
    "\\ a model\nMinimize\n obj: -3 a - 2 b + 1.5 c{}\n + [ 8 a * b - 10 b*c ] / 2\n"
    "Subject To\n{}\nEnd\n"
)
QPLIB = (
    "! a model\nm\nQBN\nminimize\n3\n3 # terms\n2 1 8\n3 2 -10\n3 3 7\n-2\n1\n1 -3\n"
    "7\n1e30\n0\n0\n0\n0\n3\n1 a\n2 b\n3 c\n0\n"
)


def market(matrix):
    scipy.io.mmwrite(buffer := io.BytesIO(), matrix)
    return buffer.getvalue().decode()


@pytest.mark.parametrize(
    ("data", "constant"),
    [
        (csv(ROWS, " "), 0),
        (csv([("i", "j", "q"), *ROWS]), 0),
        (csv((f"x{i}", f"x{j}", q) for i, j, q in ROWS), 0),
        ("# offset: 7\n" + csv(ROWS), 7),
        ("# ObjectiveOffset -1e1\n" + csv(Q), -10),
        ("c constant = 2.5\np qubo 0 3 3 2\n" + csv(ROWS, " "), 2.5),
        (dimod.serialization.coo.dumps(MODEL, vartype_header=True), 0),
        (dimod.serialization.coo.dumps(SPINS, vartype_header=True), 7 - SPINS.offset),
        (market(Q), 0),
        (market(scipy.sparse.coo_array(Q)), 0),
        (market(scipy.sparse.coo_array(np.triu(Q) + np.triu(Q, 1))), 0),
        (QPLIB, 7),
        (dimod.lp.dumps(NAMED), 7),
        (LP.format(" + 7", "Binaries\n a b\n c"), 7),
        (
            LP.format(
                " + 7 Constant", "Bounds\n Constant = 1\n 0 <= c <= 1\nBinary\na b\nGenerals\nc"
            ),
            7,
        ),
        (
            "min\n -3 x[0] - 2 x[1] - [ -8 x[0] * x[1] + 10 x[1] * x[2] - 3 x[2] ^ 2 ]/2\n"
            "bin\nx[0] x[1] x[2]\nend\n",
            0,
        ),
        (MODEL, 7),
        (SPINS, 7),
        (NAMED, 7),
        (MODEL.to_qubo(), 7),
        ((Q, np.float32(7)), 7),
        (pd.DataFrame(ROWS, columns=["u", "v", "bias"]), 0),
    ],
)
def test_forms_of_one_function(data, constant):
    polynomial, _, warned = load("qubo", data)
    order = np.argsort(np.argsort(polynomial.labels))
    for x in map(np.array, itertools.product((0, 1), repeat=3)):
        assert Qubo().evaluate(polynomial, x[order]) == x @ Q @ x + constant
    assert not warned


@pytest.mark.parametrize("method", ["auto", "sdp", "branch-and-cut", "rooted"])
@pytest.mark.parametrize(
    ("constant", "direction", "value"), [(100.5, "min", 95), (-100, "max", -98.5)]
)
def test_the_constant_counts_in_the_objective_and_the_bound(
    constant, direction, value, method, tmp_path
):
    settings = {"method": method, "options": {"direction": direction}, "checkpoint": tmp_path / "c"}
    for _ in range(2):
        result = cutprice.solve("qubo", (TERMS, constant), **settings)
        assert (result.status, result.objective, result.bound) == ("optimal", value, value)
    assert cutprice.check("qubo", (TERMS, constant), result) == value
    with pytest.raises(cutprice.UsageError, match="instance"):
        cutprice.solve("qubo", (TERMS, 0), **settings)


def test_a_model_keeps_its_sense_and_names():
    for text in (
        QPLIB.replace("minimize", "maximize"),
        LP.format("+7", "Bin\na b c").replace("Min", "Max"),
    ):
        result = cutprice.solve("qubo", Source(text))
        assert (result.sense, result.objective, result.solution) == ("max", 8.5, {"ones": ["c"]})


def test_three_terms_are_a_close_call():
    text = "0 0 -3\n1 1 -2\n0 1 4\n"
    polynomial, _, warned = load("qubo", text)
    assert polynomial.n == 3 and "--format terms" in warned
    assert load("qubo", text, format="terms")[0].n == load("qubo", "i j q\n" + text)[0].n == 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (LP.format("", " c1: a + b <= 1\nBinary\na b c"), "line 6: this LP file has constraints"),
        (LP.format("", "Binary\na b"), "variable c of this LP file"),
        (LP.format("", "Bounds\na = 1\nBinary\na b c"), "line 7: the variable a"),
        (LP.format(" d", "Binary\na b c d"), "line 3: expected a term"),
        (LP.format("", "Binary\na b c")[:-4], "End is missing"),
        (QPLIB.replace("QBN", "QBL"), "line 3: .*QPLIB.* QBL"),
        (QPLIB[:44], "ends too early"),
        (dimod.Integer("i") * dimod.Binary("x"), "BINARY and INTEGER"),
        ((TERMS, np.nan), "the constant"),
        (SPINS.to_ising(), "not tuple"),
    ],
)
def test_what_is_no_qubo_is_refused(data, cause):
    with pytest.raises(cutprice.InputError, match=cause):
        load("qubo", data)
