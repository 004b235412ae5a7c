"""Right-hand sides and forbidden structures, against formulas and against enumeration."""

import itertools
import math

import numpy as np
import pytest

from cutprice_minla.distance import separators
from cutprice_minla.distance.cuts import shapes
from cutprice_minla.distance.cuts.forbidden import BRIDGES, PATH_STARS, derive
from cutprice_minla.distance.cuts.placements import star_ranks
from cutprice_minla.distance.cuts.ranks import Ranks, SizedRanks
from tests.plugins.minla.distance.orders import all_lengths

FAMILIES = [one for one in separators() if isinstance(one, Ranks)]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda one: one.name)
def test_ranks_are_attained_and_survive_nodes_in_between(family):
    if isinstance(family, SizedRanks):
        family = type(family)(max_nodes=12)
    for pattern in family.patterns(12):
        sides = np.array(list(itertools.product((0, 1), repeat=pattern.size)))
        cuts = (sides[:, pattern.links[:, 0]] != sides[:, pattern.links[:, 1]]) @ pattern.weights
        assert cuts.min() >= 0
        if pattern.size <= 8:
            assert (all_lengths(8, pattern.links) @ pattern.weights).min() == pattern.bound


def test_ranks_match_the_known_formulas():
    for size in range(4, 11):
        leaves = size - 1
        assert shapes.clique(size).bound == math.comb(size + 1, 3)
        assert shapes.cycle(*[0] * size).bound == 2 * size - 2
        assert shapes.wheel(size).bound == size**2 // 4 + 2 * size - 2
        assert shapes.alternating(size).bound == (0 if size % 2 else size // 2)
        halves = (leaves // 2, leaves - leaves // 2)
        assert shapes.strengthened_star(size).bound == sum(2 * math.comb(h + 1, 3) for h in halves)
    assert [shapes.prism(size).bound for size in (6, 8, 10)] == [17, 28, 37]
    assert shapes.diamond().bound == 7
    legs = [(1, 1, 1), (1, 1, 1, 1), (2, 0, 0), (2, 2, 0), (2, 2, 2), (2, 0, 0, 0), (2, 0, 2, 0)]
    assert [shapes.cycle(*corners).bound for corners in legs] == [9, 14, 7, 10, 16, 9, 12]


def fits(n, links, lengths):
    """Whether some choice of directions lays the tree on distinct positions out of n."""
    steps = np.array(list(itertools.product((1, -1), repeat=len(links)))) * lengths
    places = np.zeros((len(steps), len(links) + 1), int)
    for link, (parent, child) in enumerate(links):
        places[:, child] = places[:, parent] + steps[:, link]
    places.sort(axis=1)
    return (np.diff(places).all(axis=1) & (places[:, -1] - places[:, 0] < n)).any()


@pytest.mark.parametrize("n", [7, 11, 14, 24])
def test_derived_lengths_are_exactly_those_that_do_not_fit(n):
    for tree in (*BRIDGES.values(), *PATH_STARS.values()):
        links, others, impossible = derive(tree, n)
        if len(links) < n:
            expected = [k for k in range(1, n) if not fits(n, links, np.append(k, others))]
            assert impossible == expected


@pytest.mark.parametrize(
    ("name", "links", "lengths"),
    [
        ("3-bridge", 4, [1]),
        ("4-bridge", 5, [1, 2]),
        ("6-bridge", 7, [1, 2, 3]),
        ("8-bridge", 9, [1, 2, 3, 4]),
        ("P12", 4, [2]),
        ("P121", 6, [2]),
        ("P13", 5, [3]),
        ("P123", 10, [3]),
    ],
)
def test_trees_have_the_size_and_forbid_the_lengths_that_the_thesis_gives(name, links, lengths):
    ends, _, impossible = derive((BRIDGES | PATH_STARS)[name], 30)
    assert len(ends) == links
    assert set(lengths) <= set(impossible)
    assert 10 not in impossible


def test_a_star_is_longer_around_an_outsider_in_the_middle():
    _, avoiding = star_ranks(6)
    assert avoiding[3].tolist() == [6, 7, 8, 8, 7, 6]
