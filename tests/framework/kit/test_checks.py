"""The checks for plugin authors pass right components and catch wrong ones."""

import itertools

import numpy as np
import pytest

import cutprice
from cutprice import Column, Inequality, testing
from cutprice.faces.components.ryan_foster import RyanFoster
from tests.framework.toys import binary, partition

INSTANCE = binary.knapsacks(0, n=6)
FEASIBLE = binary.feasible_corners(INSTANCE)
FAMILY = partition.family(1, items=6)


def test_a_valid_separator_passes_and_one_that_is_off_by_one_does_not():
    class Greedy(binary.Rounding):
        def separate(self, space, point):
            return [
                Inequality(c.indices, c.values, upper=c.upper - 1)
                for c in super().separate(space, point)
            ]

    assert testing.check_separator(binary.Rounding(), binary.Choices(INSTANCE), FEASIBLE) > 0
    with pytest.raises(AssertionError, match="removes the feasible point"):
        testing.check_separator(Greedy(), binary.Choices(INSTANCE), FEASIBLE)
    with pytest.raises(AssertionError, match="nothing was checked"):
        testing.check_separator(cutprice.Separator(), binary.Choices(INSTANCE), FEASIBLE)


def test_a_handler_must_reject_every_infeasible_point():
    class Partial(binary.LazyRows):
        def separate(self, space, point):
            return list(super().separate(space, point))[:1]

    space, allowed = binary.LazyChoices(INSTANCE), FEASIBLE.tolist()
    others = [point for point in binary.corners(INSTANCE).tolist() if point not in allowed]
    assert testing.check_separator(binary.LazyRows(), space, FEASIBLE, infeasible=others)
    with pytest.raises(AssertionError, match="accepts the infeasible point"):
        testing.check_separator(Partial(), space, FEASIBLE, infeasible=others)


def check_pricer(price):
    pricer = type("Tried", (partition.Scan,), {"price": price})()
    return testing.check_pricer(pricer, cutprice.Partition(6), FAMILY.columns(), instance=FAMILY)


def test_a_right_pricer_passes():
    assert check_pricer(partition.Scan.price) > 0


@pytest.mark.parametrize(
    ("price", "cause"),
    [
        (
            lambda self, space, duals, node: [min(FAMILY.columns(), key=duals.reduced_cost)],
            "the least is",
        ),
        (
            lambda self, space, duals, node: [
                c for c in FAMILY.columns() if duals.values[c.indices].sum() > c.cost
            ],
            "the least is",
        ),
        (lambda self, space, duals, node: [Column(0, [0])], "no column"),
        (lambda self, space, duals, node: cutprice.Priced(FAMILY.columns(), least=0), "claims 0"),
    ],
    ids=["ignores decisions", "ignores Farkas duals", "invents a column", "overstates its bound"],
)
def test_a_wrong_pricer_is_caught(price, cause):
    with pytest.raises(AssertionError, match=cause):
        check_pricer(price)


def test_ryan_foster_loses_no_partition():
    owners = itertools.product(range(3), repeat=5)
    partitions = [[Column(1, np.flatnonzero(np.equal(o, k))) for k in set(o)] for o in owners]
    assert testing.check_branching_rule(RyanFoster(), cutprice.Partition(5), partitions) > 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda children: children[:2], "loses the solution"),
        (lambda children: [Inequality(0, upper=1)], "keeps"),
    ],
)
def test_a_wrong_branching_rule_is_caught(change, cause):
    class Changed(binary.Counts):
        def branch(self, space, node):
            children = super().branch(space, node)
            return children and change(children)

    corners, space = binary.corners(INSTANCE), binary.Complements(6)
    assert testing.check_branching_rule(binary.Counts(), space, corners) > 0
    with pytest.raises(AssertionError, match=cause):
        testing.check_branching_rule(Changed(), space, corners)


def test_a_method_that_claims_too_much_is_caught():
    class Hasty(binary.Toy):
        name = "hasty"

        def solve(self, instance, run):
            run.submit(max(FEASIBLE, key=lambda point: point @ instance.cost))
            run.prove_optimal()

    keywords = {"plugins": [*binary.PLUGINS, Hasty]}
    assert testing.check_method("smallest", [INSTANCE], binary.corners, method="own", **keywords)
    with pytest.raises(AssertionError, match="beyond the optimum"):
        testing.check_method("smallest", [INSTANCE], binary.corners, method="hasty", **keywords)


@pytest.mark.parametrize("brute_force", [binary.corners, binary.optimum])
def test_a_bound_that_a_heuristic_hides_is_caught_unaided(brute_force):
    ranking = sorted(FEASIBLE, key=lambda point: point @ INSTANCE.cost)

    class Oracle(cutprice.Heuristic):
        name = "oracle"

        def construct(self, instance):
            yield ranking[0]

    class Trusting(binary.Toy):
        name = "trusting"

        def solve(self, instance, run):
            run.construct()
            run.submit(ranking[-1])
            run.prove_optimal()

    keywords = {"plugins": [*binary.PLUGINS, Oracle, Trusting], "enable": ["oracle"]}
    arguments = ("smallest", [INSTANCE], brute_force)
    assert testing.check_method(*arguments, method="trusting", **keywords)
    assert testing.check_method(*arguments, method="own", unaided=True, **keywords)
    with pytest.raises(AssertionError, match="without heuristics: the bound is beyond"):
        testing.check_method(*arguments, method="trusting", unaided=True, **keywords)


def test_a_method_that_trusts_a_good_start_is_caught_unaided():
    ranking = sorted(FEASIBLE, key=lambda point: point @ INSTANCE.cost)
    second = next(one for one in ranking if (one - ranking[0]) @ INSTANCE.cost)

    class Content(binary.Toy):
        name = "content"

        def solve(self, instance, run):
            if run.objective > second @ instance.cost:
                run.submit(ranking[0])
            run.prove_optimal()

    keywords = {"plugins": [*binary.PLUGINS, Content], "method": "content", "unaided": True}
    with pytest.raises(AssertionError, match="without heuristics, from"):
        testing.check_method("smallest", [INSTANCE], binary.corners, **keywords)
