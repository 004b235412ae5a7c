import itertools
from collections import Counter

import networkx
import numpy as np
import pytest

import cutprice
from cutprice_maxcut import multiflow


def verified(capacities, demands):
    """The answer, once its proof has been checked."""
    answer = multiflow(capacities, demands)
    if answer.feasible:
        load, carried = Counter(), Counter()
        for path, flow in answer.paths.items():
            carried[frozenset((path[0], path[-1]))] += flow
            for pair in itertools.pairwise(path):
                load[frozenset(pair)] += flow
        assert carried == pytest.approx(
            {frozenset(p): d for p, d in demands.items() if d}, abs=0, rel=1e-7
        )
        room = {frozenset(pair): amount for pair, amount in capacities.items()}
        assert all(flow <= room[pair] * (1 + 1e-7) for pair, flow in load.items())
    else:
        metric, at = answer.metric, answer.nodes.index
        assert np.allclose(metric, metric.T) and not metric.diagonal().any()
        assert (metric[:, None, :] <= metric[:, :, None] + metric + 1e-12).all()
        offered, needed = (
            sum(amount * metric[at(u), at(v)] for (u, v), amount in data.items())
            for data in (capacities, demands)
        )
        assert needed > offered and needed - offered == pytest.approx(answer.violation)
    return answer.feasible


@pytest.mark.parametrize("scale", [1, 1e-12, 1e15])
def test_every_answer_comes_with_its_proof(scale):
    rng, answers = np.random.default_rng(0), set()
    for _ in range(25):
        pairs = list(itertools.combinations(range(rng.integers(2, 9)), 2))
        capacities = {pair: scale * rng.choice([0, 0, 1, 2, 3.5]) for pair in pairs}
        demands = {pair: scale * rng.choice([0, 0, 0.5, 1]) for pair in pairs}
        answers.add(verified(capacities, demands))
    assert answers == {True, False}


def test_a_network_that_meets_every_cut_condition_can_still_fail():
    capacities = dict.fromkeys(itertools.product("ab", "xyz"), 1)
    pairs = [("a", "b"), *itertools.combinations("xyz", 2)]
    assert not verified(capacities, dict.fromkeys(pairs, 1))
    assert verified(capacities, dict.fromkeys(pairs, 0.75))


def test_graphs_matrices_and_separate_parts():
    assert multiflow(networkx.cycle_graph(4), {(0, 2): 2}).feasible
    assert not multiflow(1 - np.eye(3), 1.01 * (1 - np.eye(3))).feasible
    assert not verified({(1, 2): 1e9}, {(1, 3): 1e-9})
    assert verified({}, {})


@pytest.mark.parametrize("demands", [{(1, 2): -1}, {(1, 2): float("nan")}, {1: 1}])
def test_bad_amounts_are_refused(demands):
    with pytest.raises(cutprice.InputError, match="a demand must be"):
        multiflow({(1, 2): 1}, demands)
