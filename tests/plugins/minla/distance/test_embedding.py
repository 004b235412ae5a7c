import numpy as np
import pytest

from cutprice_minla.arrangement import positions
from cutprice_minla.distance.embedding import Verdict, embed, forbidden_core, forbidden_lengths
from tests.plugins.minla.distance.orders import all_lengths
from tests.plugins.minla.graphs import NEVER


def random_lengths(seed):
    """Any pairs, connected or not, with the lengths of an order of which some are changed."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 8))
    pairs = np.column_stack(np.triu_indices(n, 1))
    pairs = pairs[rng.random(len(pairs)) < rng.uniform(0.1, 0.9)]
    place = rng.permutation(n)
    lengths = np.abs(place[pairs[:, 0]] - place[pairs[:, 1]])
    changed = rng.random(len(pairs)) < 0.3
    return n, pairs, np.where(changed, rng.integers(1, n, len(pairs)), lengths)


def exists(n, pairs, lengths):
    return (all_lengths(n, pairs) == lengths).all(axis=1).any()


def test_the_verdict_agrees_with_enumeration_and_comes_with_its_evidence():
    verdicts = set()
    for n, pairs, lengths in map(random_lengths, range(300)):
        embedding = embed(n, pairs, lengths)
        verdicts.add(embedding.verdict)
        if exists(n, pairs, lengths):
            assert sorted(embedding.nodes) == list(range(n))
            ends = positions(embedding.nodes)[pairs]
            assert (np.abs(ends[:, 0] - ends[:, 1]) == lengths).all()
        else:
            assert embedding.verdict is Verdict.IMPOSSIBLE
            core = forbidden_core(n, pairs, lengths, embedding.nodes, NEVER)
            assert not exists(n, pairs[core], lengths[core])
            for rest in (np.delete(core, one) for one in range(len(core))):
                assert exists(n, pairs[rest], lengths[rest])
    assert verdicts == {Verdict.EMBEDDED, Verdict.IMPOSSIBLE}


def test_two_sides_of_a_triangle_leave_their_sum_and_difference():
    triangle = np.array([[0, 1], [1, 2], [0, 2]])
    assert forbidden_lengths(7, triangle, np.array([2, 3])) == [2, 3, 4, 6]


@pytest.mark.parametrize("limit", [{"budget": 2}, {"stop": np.ones(1, np.uint8)}])
def test_a_search_that_is_cut_short_claims_nothing(limit):
    path = np.column_stack([np.arange(5), np.arange(1, 6)])
    assert embed(6, path, np.ones(5, np.int64), **limit).verdict is Verdict.UNDECIDED
