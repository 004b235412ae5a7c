import itertools

import numpy as np
import pytest

from cutprice_cutcone import violated_hypermetrics, violated_triangles


def random_matrix(n, rng, missing=0.0):
    upper = np.triu(np.where(rng.random((n, n)) < missing, np.nan, rng.random((n, n))), 1)
    return upper + upper.T


def violation(matrix, points, signs):
    return signs @ matrix[np.ix_(points, points)] @ signs / 2 - (sum(signs) ** 2 - 1) / 4


def all_violations(matrix, size, bounded):
    signs = [np.array(b) for b in itertools.product([1, -1], repeat=size)]
    signs = [b for b in signs if b.sum() == 1 or (bounded and b.sum() > 1)]
    subsets = itertools.combinations(range(len(matrix)), size)
    values = [violation(matrix, points, b) for points in subsets for b in signs]
    return sorted((value for value in values if value > 1e-6), reverse=True)


def assert_consistent(sets, matrix, bounded):
    assert (np.diff(sets.points) > 0).all()
    assert (np.diff(sets.violation) <= 0).all()
    assert bounded or not sets.upper.any()
    assert len(np.unique(np.hstack([sets.points, sets.signs]), axis=0)) == len(sets)
    recomputed = [violation(matrix, *row) for row in zip(sets.points, sets.signs, strict=True)]
    assert sets.violation == pytest.approx(recomputed)


@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("n", [0, 1, 3, 5, 8])
@pytest.mark.parametrize("missing", [0.0, 0.1])
def test_small_matrices_give_the_most_violated_sets(n, bounded, missing):
    matrix = random_matrix(n, np.random.default_rng(n), missing)
    found = [violated_triangles(matrix, bounded=bounded, limit=20)]
    found += [violated_hypermetrics(matrix, k, bounded=bounded, limit=20) for k in (3, 5, 7)]
    for sets, size in zip(found, (3, 3, 5, 7), strict=True):
        assert sets.violation == pytest.approx(all_violations(matrix, size, bounded)[:20])
        assert_consistent(sets, matrix, bounded)


@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("missing", [0.0, 0.3])
def test_local_search_grows_valid_sets(bounded, missing):
    matrix = random_matrix(40, np.random.default_rng(0), missing)
    sets = violated_triangles(matrix, bounded=True, limit=100)
    for size in (5, 7, 9):
        sets = violated_hypermetrics(matrix, size, bounded=bounded, seeds=sets, limit=50)
        assert len(sets)
        assert_consistent(sets, matrix, bounded)


@pytest.mark.parametrize("size", [5, 7, 9])
def test_local_search_finds_a_planted_set(size):
    points = np.arange(size) * 6
    signs = 1 - 2 * (np.arange(size) % 2)
    matrix = 1 - np.eye(60)
    matrix[np.ix_(points, points)] *= np.where(np.outer(signs, signs) > 0, 1.3, 0.7)
    best = violated_hypermetrics(matrix, size, bounded=False, limit=1)
    assert (best.points.tolist(), best.signs.tolist()) == ([points.tolist()], [signs.tolist()])


def test_a_zero_matrix_violates_nothing():
    for bounded in (False, True):
        assert not len(violated_hypermetrics(np.zeros((40, 40)), 7, bounded=bounded))


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="square"):
        violated_triangles(np.zeros((2, 3)), bounded=True)
    with pytest.raises(ValueError, match="odd"):
        violated_hypermetrics(np.zeros((5, 5)), 4, bounded=True)
    with pytest.raises(ValueError, match="limit"):
        violated_triangles(np.zeros((5, 5)), bounded=True, limit=0)
