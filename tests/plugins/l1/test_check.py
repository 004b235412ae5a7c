"""`check` refuses results that were tampered with, and the pictures are drawn."""

import copy

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import squareform

import cutprice
from cutprice_l1.certificates import Certificate
from cutprice_l1.cuts import cut_values, signs_of
from tests.plugins.l1.full_lp import all_sides

FLEXIBLE = squareform([4.0, 5, 6, 6, 7, 5])
K23 = nx.floyd_warshall_numpy(nx.complete_bipartite_graph(2, 3))
BENT = squareform([1.0, 1.0, 3.0])


def refused(distances, goal, change, cause):
    saved = copy.deepcopy(cutprice.solve("l1", distances, options={"goal": goal}).to_dict())
    change(saved["solution"])
    with pytest.raises(cutprice.InvalidSolution, match=cause):
        cutprice.check("l1", distances, saved)


def without_coordinates(**first_cut):
    return lambda solution: (solution.pop("coordinates"), solution["cuts"][0].update(first_cut))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (without_coordinates(weight=9), "at distance"),
        (without_coordinates(weight=-1), "not negative"),
        (without_coordinates(weight="1"), "finite `weight`"),
        (without_coordinates(points=[]), "no point on one"),
        (without_coordinates(points=[1, 1]), "twice"),
        (without_coordinates(points=[7]), "no point 7"),
        (lambda solution: solution["coordinates"].pop(), "one row for each"),
        (lambda solution: solution["coordinates"].reverse(), "coordinates do not"),
        (lambda solution: solution.update(embeddable=False), "claim that there is none"),
        (lambda solution: solution.update(alternative=solution["cuts"]), "same as the first"),
        (lambda solution: solution.pop("alternative"), "no second realisation"),
        (lambda solution: solution.update(rigid=True), "not false"),
    ],
)
def test_a_wrong_embedding_is_refused(change, cause):
    refused(FLEXIBLE, "rigidity", change, cause)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([], "not above 0 on the distances"),
        ([[1, 2, -1]], "not above 0 on the distances"),
        ([[1, 2, 1]], "above 0 on some cut"),
        ([[2, 3, 1.000000000001], [1, 2, -1], [1, 3, -1]], "above 0 on some cut"),
        ([[2, 3, 1], [1, 2, -1], [1, 3, -1e-30]], "too many digits"),
        ([[1, 1, 1]], "to itself"),
        ([[1, 2]], "each term"),
    ],
)
def test_a_wrong_certificate_is_refused(terms, cause):
    for goal in ("feasibility", "general"):
        refused(BENT, goal, lambda solution: solution.update(certificate=terms), cause)


def test_rounding_of_decimals_is_no_certificate():
    triangle = Certificate.of(squareform([-1.0, -1.0, 1.0]))
    assert not triangle.is_violated_by(squareform([0.1, 0.7, 0.8]))
    assert triangle.is_violated_by(squareform([0.1, 0.7, 0.8 + 1e-14]))


def test_validity_of_certificates_against_all_cuts():
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(150):
        b = rng.integers(-3, 4, rng.integers(3, 12))
        b[0] -= b.sum() - rng.integers(-2, 3)
        matrix = (np.outer(b, b) - np.diag(b * b)).astype(float)
        matrix[0, 1] = matrix[1, 0] = matrix[0, 1] + rng.choice([0, 0, -1, 1])
        holds = cut_values(signs_of(all_sides(len(b))), matrix).max() <= 0
        assert Certificate.of(matrix).holds_for_cuts() == holds
        verdicts.add(holds)
    assert len(verdicts) == 2


def test_an_approximation_must_keep_to_its_side():
    for goal, other in (("lower", "upper"), ("upper", "lower"), ("general", "constant")):
        result = cutprice.solve("l1", K23, options={"goal": goal})
        with pytest.raises(cutprice.InvalidSolution, match="at distance"):
            cutprice.check("l1", K23, result, options={"goal": other})


@pytest.mark.parametrize(
    ("distances", "goal"), [(K23, "feasibility"), (K23, "general"), (np.zeros((1, 1)), "size")]
)
def test_pictures(distances, goal, tmp_path):
    cutprice.solve("l1", distances, options={"goal": goal}).plot(tmp_path / "picture.svg")
    assert "<svg" in (tmp_path / "picture.svg").read_text()
