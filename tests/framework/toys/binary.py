"""A 0/1 programme, A x <= b, solved in each of the ways that the framework offers."""

import itertools
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice import Column, Inequality


@dataclass(frozen=True)
class Programme:
    cost: np.ndarray
    matrix: np.ndarray
    sides: np.ndarray


def programme(seed, n=9, rows=4, scale=1.0):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-4, 10, (rows, n))
    sides = (matrix.sum(axis=1) * rng.uniform(0.1, 0.6, rows)).round()
    matrix[0], sides[0] = -np.abs(matrix[0]), -(np.abs(matrix[0]).sum() // 4)
    return Programme(rng.integers(-20, 21, n) * scale, matrix, sides)


def knapsacks(seed, n=24):
    """An instance that needs a real tree."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(10, 100, (4, n))
    return Programme(
        -(matrix.sum(axis=0) + rng.integers(0, 40, n)), matrix, matrix.sum(axis=1) // 2
    )


def corners(instance):
    return np.array(list(itertools.product([0, 1], repeat=len(instance.cost))))


def feasible_corners(instance):
    points = corners(instance)
    return points[(points @ instance.matrix.T <= instance.sides).all(axis=1)]


def optimum(instance, sense="min"):
    values = feasible_corners(instance) @ instance.cost
    return float(getattr(values, sense)()) if len(values) else None


class Choices(cutprice.Space):
    def __init__(self, instance):
        self.size, self.instance = len(instance.cost), instance

    def centre(self):
        points = feasible_corners(self.instance)
        return points.mean(axis=0) if len(points) else None


class LazyChoices(Choices):
    pass


class Complements(cutprice.Space):
    """1 - x."""


class Smallest(cutprice.Problem):
    """Minimise over a 0/1 programme."""

    name = "smallest"

    def evaluate(self, instance, solution):
        if (instance.matrix @ solution > instance.sides).any():
            raise cutprice.InvalidSolution("a row is violated")
        return instance.cost @ solution

    def step(self, instance):
        return float((instance.cost % 1 == 0).all())


class Largest(Smallest):
    name, sense = "largest", "max"


class Toy(cutprice.Method):
    problem = ("smallest", "largest")

    @staticmethod
    def formulation(space, **keywords):
        return cutprice.Formulation(lambda p: p[space], encode=lambda x: {space: x}, **keywords)


class Listed(Toy):
    name = "listed"

    def solve(self, instance, run):
        space = Choices(instance)
        model = self.formulation(space)
        model.variables(space, instance.cost)
        model.expose(Complements(space.size), {space: -1}, offset=1)
        model.constrain({space: instance.matrix}, upper=instance.sides)
        run.search(model)


class Lazy(Toy):
    name = "lazy"

    def solve(self, instance, run):
        space = LazyChoices(instance)
        model = self.formulation(space)
        model.variables(space, instance.cost)
        run.search(model)


class WithoutLp(Toy):
    name = "without-lp"

    def solve(self, instance, run):
        space = LazyChoices(instance)
        model = self.formulation(space, lp=False, enable=["box"])
        model.variables(space, instance.cost)
        run.search(model)


class PricedVariables(Toy):
    name = "priced"

    def solve(self, instance, run):
        space = Choices(instance)
        model = self.formulation(space)
        model.priced(space, max_total=space.size)
        model.expose(Complements(space.size), {space: -1}, offset=1)
        model.constrain(space, upper=1)
        model.constrain({space: instance.matrix}, upper=instance.sides)
        run.search(model)


class Enumeration(Toy):
    """A search of the method's own. It drops what `epsilon` allows."""

    name = "own"

    def solve(self, instance, run):
        sign = 1 if run.problem.sense == "min" else -1
        cost, matrix, n = sign * instance.cost, instance.matrix, len(instance.cost)

        def expand(subproblem):
            run.count_nodes(1)
            for bit in (1, 0):
                ones = [*(subproblem.decisions or ()), bit]
                k = len(ones)
                least = matrix[:, :k] @ ones + matrix[:, k:].clip(None, 0).sum(axis=1)
                bound = cost[:k] @ ones + cost[k:].clip(None, 0).sum()
                if (least > instance.sides).any():
                    continue
                if k == n:
                    run.submit(np.array(ones))
                elif run.epsilon and bound >= sign * run.objective - run.epsilon:
                    run.settle(sign * bound)
                else:
                    yield cutprice.Subproblem(ones, sign * bound)

        run.explore(expand, depth_first=True)


class LazyRows(cutprice.ConstraintHandler):
    name, space = "rows", LazyChoices

    def separate(self, space, point):
        for row, side in zip(space.instance.matrix, space.instance.sides, strict=True):
            yield Inequality(range(space.size), row, upper=side)


class Rounding(cutprice.Separator):
    """Chvátal-Gomory cuts from single rows."""

    name, space = "rounding", Choices

    def separate(self, space, point):
        matrix, sides = space.instance.matrix, space.instance.sides
        for row in self.scan.order(len(sides)):
            self.scan.advance(1)
            for divisor in range(2, 10):
                yield Inequality(
                    range(space.size), matrix[row] // divisor, upper=sides[row] // divisor
                )


class Counts(cutprice.BranchingRule):
    """Three children, in a derived space, on how many of two variables are zero."""

    name, space, default = "counts", Complements, False

    def branch(self, space, node):
        for pair in itertools.combinations(range(space.size), 2):
            if 0.01 < node.point[list(pair)].sum() % 1 < 0.99:
                return [Inequality(pair, 1, count, count) for count in (0, 1, 2)]
        return None


class Box(cutprice.Relaxation):
    name, space, default = "box", Choices, False

    def relax(self, space, node):
        wanted = space.instance.cost * (1 if self.run.problem.sense == "min" else -1) < 0
        point = np.where(wanted, np.minimum(node.upper, 1), node.lower)
        return cutprice.Relaxed(space.instance.cost @ point, point, state=node.depth)


class RowBounds(cutprice.Propagator):
    name, space, default = "row-bounds", Choices, False

    def propagate(self, space, node):
        matrix, lower, upper = space.instance.matrix, node.lower, np.minimum(node.upper, 1)
        room = (space.instance.sides - np.minimum(matrix * lower, matrix * upper).sum(axis=1))[
            :, None
        ]
        free = lower < upper
        return np.where(free & (-matrix > room).any(axis=0), 1, lower), np.where(
            free & (matrix > room).any(axis=0), 0, node.upper
        )


class ReducedCosts(cutprice.Propagator):
    name, space, default, needs_lp = "reduced-costs", Choices, False, True

    def propagate(self, space, node):
        gap = abs(self.run.cutoff - node.bound) + 1e-6
        costs = node.reduced_costs
        return np.where(-costs > gap, node.upper, node.lower), np.where(
            costs > gap, node.lower, node.upper
        )


class Nearest(cutprice.Heuristic):
    name, space, default, rounds = "nearest", Choices, False, 1

    def find(self, space, node):
        point = np.rint(node.point)
        return [point] if (space.instance.matrix @ point <= space.instance.sides).all() else []


class Units(cutprice.Pricer):
    name, space = "units", Choices

    def price(self, space, duals, node):
        best = int(np.argmin(duals.cost_weight * space.instance.cost - duals.values))
        return [Column(space.instance.cost[best], best)]


PLUGINS = [
    *(Smallest, Largest, Listed, Lazy, WithoutLp, PricedVariables, Enumeration),
    *(LazyRows, Rounding, Counts, Box, RowBounds, ReducedCosts, Nearest, Units),
]


def solve(instance, method="listed", *more, problem="smallest", **keywords):
    return cutprice.solve(problem, instance, method=method, plugins=[*PLUGINS, *more], **keywords)
