import itertools

import numpy as np
import pytest

from cutprice_cutcone import violated_by_vectors


def unit_vectors(rng, n, rank):
    vectors = rng.normal(size=(n, rank))
    return (vectors / np.linalg.norm(vectors, axis=1)[:, None]).astype(np.float32)


def separate(vectors, known, **keywords):
    settings = {"limit": 10_000, "trials": 300, "tolerance": 0.01, **keywords}
    return violated_by_vectors(vectors, known, rng=np.random.default_rng(0), **settings)


def nothing(width):
    return np.zeros((0, width), np.int16)


def coefficients(rows, n):
    b = np.zeros((len(rows), n + 1))
    np.add.at(b, (np.arange(len(rows))[:, None], np.abs(rows)), np.sign(rows))
    return b[:, 1:]


@pytest.mark.parametrize(("n", "rank"), [(5, 3), (9, 4), (12, 6), (40, 8)])
def test_rows_are_valid_violated_new_and_sorted(n, rank):
    vectors = unit_vectors(np.random.default_rng(n), n, rank)
    first = separate(vectors, nothing(9), limit=n // 2)
    second = separate(vectors, first)
    b = coefficients(np.vstack([first, second]), n)
    assert len(first) == n // 2 and len(second)
    assert (b.sum(axis=1) % 2 == 1).all()  # so bᵀx is odd, and (bᵀx)² ≥ 1, at every cut
    lengths = np.square(b @ vectors).sum(axis=1)
    assert lengths.max() < 0.991
    assert (np.diff(lengths[len(first) :]) > -2e-3).all()
    assert len(np.unique(np.vstack([b, -b]) + 0.0, axis=0)) == 2 * len(b)


def test_the_first_triangle_is_the_most_violated():
    vectors = unit_vectors(np.random.default_rng(1), 11, 5)
    shortest = min(
        np.square(vectors[i] + s * vectors[j] + t * vectors[k]).sum()
        for i, j, k in itertools.combinations(range(11), 3)
        for s, t in itertools.product((1, -1), repeat=2)
    )
    b = coefficients(separate(vectors, nothing(3), limit=1), 11)
    assert np.square(b @ vectors).sum() == pytest.approx(shortest, abs=1e-3)


def test_a_pentagonal_inequality_grows_from_a_triangle_that_holds():
    simplex = (np.eye(5) - 0.2) / np.sqrt(0.8)
    rows = separate(simplex, np.array([[1, 2, 3, 0, 0]], np.int16))
    assert np.abs(coefficients(rows, 5).sum(axis=1)).tolist() == [5]


@pytest.mark.parametrize("n", [1, 2, 3, 20])
def test_a_mixture_of_cuts_violates_nothing(n):
    vectors = np.random.default_rng(n).choice([-0.5, 0.5], (n, 4))
    known = np.array([[1, 1, n, 0, 0, 0, 0]], np.int16)
    assert len(separate(vectors, known)) == 0


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="length 1"):
        separate(np.full((4, 2), np.nan), nothing(5))
    with pytest.raises(ValueError, match="literals of the 4 points"):
        separate(np.eye(4), np.array([[1, 2, -5]], np.int16))
    with pytest.raises(ValueError, match="sizes from 3"):
        separate(np.eye(4), nothing(1))
