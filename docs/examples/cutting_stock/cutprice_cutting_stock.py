"""Cutting stock by branch-and-price: a column says how often each width is cut from one roll."""

import numpy as np
from cutting_stock_knapsack import best_pattern

import cutprice


class CuttingStock(cutprice.Problem):
    """Cut the ordered pieces from the fewest rolls."""

    name = "cutting-stock"

    def evaluate(self, instance, plan):
        roll, widths, demands = instance
        table = np.array([[rolls, *pattern] for rolls, pattern in plan]).reshape(
            -1, len(widths) + 1
        )
        if (table < 0).any() or (table % 1).any() or (table[:, 1:] @ widths > roll).any():
            raise cutprice.InvalidSolution("a pattern cannot be cut")
        if (table[:, 0] @ table[:, 1:] < demands).any():
            raise cutprice.InvalidSolution("a demand is not met")
        return table[:, 0].sum()

    def step(self, instance):
        return 1


class Orders(cutprice.Reader):
    """The number of widths, the width of a roll, then each width with its demand."""

    name, reads = "orders", "cutting-stock"

    def read(self, source):
        tokens = source.tokens()
        count, roll = tokens.integer("the count", 1), tokens.integer("the roll's width", 1, 10**5)
        orders = [
            (tokens.integer("a width", 1, roll), tokens.integer("a demand", 0, 10**6))
            for _ in range(count)
        ]
        tokens.finish()
        return roll, *np.array(orders).T


class Pieces(cutprice.Space):
    """One coordinate for each width: how many pieces of it are cut."""


class BranchAndPrice(cutprice.Method):
    """Gilmore and Gomory's model, over all the ways to cut a roll."""

    name, problem = "branch-and-price", "cutting-stock"

    def solve(self, instance, run):
        pieces = Pieces(len(demands := instance[2]))
        model = cutprice.Formulation(lambda p: [[round(n), c.data] for c, n in p.columns(pieces)])
        model.priced(pieces, min_cost=1)
        model.constrain(pieces, lower=demands)
        run.search(model)


class Knapsack(cutprice.Pricer):
    """The pattern whose pieces have the largest sum of duals."""

    name, problem, space = "knapsack", "cutting-stock", Pieces
    handles_image_bounds = True

    def price(self, pieces, duals, node):
        (roll, widths, demands), (least, most) = self.run.instance, node.image_bounds
        pattern = best_pattern(duals.values, widths, roll, least, np.minimum(most, demands))
        if pattern is not None:
            yield cutprice.Column(1, range(pieces.size), pattern, data=pattern.tolist())


@cutprice.hookimpl
def cutprice_problems():
    return [CuttingStock()]


@cutprice.hookimpl
def cutprice_readers():
    return [Orders()]


@cutprice.hookimpl
def cutprice_methods():
    return [BranchAndPrice()]


@cutprice.hookimpl
def cutprice_pricers():
    return [Knapsack()]
