"""`check_pricer` under column cuts, counts and bounds on the image."""

import dataclasses
import itertools

import numpy as np
import pytest
from cutprice_cutting_stock import Knapsack, Pieces

import cutprice
from cutprice import Column, ColumnCut, Columns
from cutprice.testing import StaticNode, check_pricer
from tests.framework.toys import partition

FAMILY = partition.family(1, items=6)


def check(price, **keywords):
    pricer = type("Tried", (partition.Scan,), {"price": price})()
    return check_pricer(
        pricer, cutprice.Partition(6), FAMILY.columns(), instance=FAMILY, **keywords
    )


def misreading(**changes):
    def price(self, space, duals, node):
        duals = dataclasses.replace(duals, **{k: f(getattr(duals, k)) for k, f in changes.items()})
        found = partition.Scan.price(self, space, duals, node)
        return Columns.of(column for column in found if duals.reduced_cost(column) < 0)

    return price


def test_columns_may_come_as_arrays():
    assert check(misreading(), count=2) > 0


@pytest.mark.parametrize(
    ("price", "slip"),
    [
        (lambda *_: None, "lack its `return`"),
        (misreading(cost_weight=lambda _: 1.0), "ignores duals.cost_weight"),
        (misreading(values=np.negative), "wrong sign"),
        (misreading(column_cuts=lambda _: ()), "ignores duals.column_cuts"),
        (misreading(constant=lambda _: 0.0), "ignores duals.constant"),
    ],
)
def test_a_slip_is_named(price, slip):
    with pytest.raises(AssertionError, match=slip):
        check(price, count=2)


def test_a_pricer_that_reads_the_data_of_its_cuts_gets_its_own():
    def price(self, space, duals, node):
        cuts = [(cut, dual) for cut, dual in duals.column_cuts if cut.data[0] != missed]
        return misreading(column_cuts=lambda _: cuts)(self, space, duals, node)

    missed, own = None, [ColumnCut(lambda c: c.indices.sum() % 2, upper=2, data=["pairs"])]
    with pytest.warns(UserWarning, match="pass your own as column_cuts"):
        assert check(price)
    assert check(price, column_cuts=own)
    missed = "pairs"
    with pytest.raises(AssertionError, match=r"ignores duals.column_cuts"):
        check(price, column_cuts=own)


@pytest.mark.parametrize(
    ("misread", "cause"),
    [
        (lambda lower, upper: (0 * lower, upper), "declares handles_image_bounds"),
        (lambda lower, upper: (lower, upper + 1), "declares handles_image_bounds"),
        (lambda lower, upper: (lower, np.where(lower > 0, lower, upper)), "the least is"),
    ],
)
def test_a_pricer_that_misreads_the_image_bounds_is_caught(misread, cause):
    class Careless(Knapsack):
        def price(self, pieces, duals, node):
            other = StaticNode(pieces)
            other.image_bounds = misread(*node.image_bounds)
            return super().price(pieces, duals, other)

    instance = 12, np.array([2, 3, 5]), np.array([6, 4, 2])
    patterns = [one for one in itertools.product(range(7), repeat=3) if instance[1] @ one <= 12]
    with pytest.raises(AssertionError, match=cause):
        columns = [Column(1, range(3), one) for one in patterns]
        check_pricer(Careless(), Pieces(3), columns, instance=instance)
