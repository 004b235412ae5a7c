"""Bin packing by branch-and-price: a column is the set of items in one bin."""

from dataclasses import dataclass

import numpy as np
from binpacking_knapsack import best_packings

import cutprice


@dataclass(frozen=True)
class Items:
    capacity: int
    sizes: np.ndarray


class BinPacking(cutprice.Problem):
    """Pack items into the fewest bins."""

    name = "binpacking"

    def evaluate(self, items, bins):
        if sorted(item for one in bins for item in one) != list(range(len(items.sizes))):
            raise cutprice.InvalidSolution("each item must be in exactly one bin")
        if any(items.sizes[one].sum() > items.capacity for one in bins):
            raise cutprice.InvalidSolution("a bin is too full")
        return len(bins)

    def step(self, items):
        return 1


class Sizes(cutprice.Reader):
    """The capacity, the number of items, then their sizes: all whole numbers."""

    name = "sizes"
    reads = "binpacking"

    def read(self, source):
        tokens = source.tokens()
        capacity, count = tokens.integer("the capacity", 1, 10**5), tokens.integer("the count", 0)
        sizes = tokens.integers(count, "a size", 1, capacity)
        tokens.finish()
        return Items(capacity, sizes)


class BranchAndPrice(cutprice.Method):
    """Set partitioning over all the ways to fill a bin."""

    name = "branch-and-price"
    problem = "binpacking"

    def solve(self, items, run):
        cover = cutprice.Partition(len(items.sizes))
        model = cutprice.Formulation(lambda point: [c.indices for c, _ in point.columns(cover)])
        model.priced(cover, [cutprice.Column(1, [item]) for item in range(cover.size)], min_cost=1)
        model.constrain(cover, lower=1, upper=1)
        run.search(model)


class Knapsack(cutprice.Pricer):
    """The bins whose items have the largest sum of duals."""

    name = "knapsack"
    problem = "binpacking"
    space = cutprice.Partition

    def price(self, space, duals, node):
        items, (groups, conflicts) = self.run.instance, space.groups(node)
        for packing in best_packings(items.capacity, items.sizes, duals.values, groups, conflicts):
            yield cutprice.Column(1, packing)


@cutprice.hookimpl
def cutprice_problems():
    return [BinPacking()]


@cutprice.hookimpl
def cutprice_readers():
    return [Sizes()]


@cutprice.hookimpl
def cutprice_methods():
    return [BranchAndPrice()]


@cutprice.hookimpl
def cutprice_pricers():
    return [Knapsack()]
