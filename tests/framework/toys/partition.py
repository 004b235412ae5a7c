"""Set partitioning over a known list of sets, which pricers reveal a few at a time."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice import Column


@dataclass(frozen=True)
class Family:
    items: int
    sets: tuple
    costs: tuple

    def columns(self):
        return [Column(cost, one) for one, cost in zip(self.sets, self.costs, strict=True)]


def family(seed, items=8, scale=1):
    rng = np.random.default_rng(seed)
    every = [s for k in (1, 2, 3) for s in itertools.combinations(range(items), k)]
    sets = [one for one in every if rng.random() < (0.15, 0.35, 0.5)[len(one) - 1]]
    return Family(items, tuple(sets), tuple(scale * int(rng.integers(5, 15)) for _ in sets))


def optimum(instance, sense="min"):
    @functools.cache
    def best(left):
        values = [
            cost + rest
            for one, cost in zip(instance.sets, instance.costs, strict=True)
            if min(left, default=None) in one and left.issuperset(one)
            if (rest := best(left.difference(one))) is not None
        ]
        return {"min": min, "max": max}[sense](values, default=None) if left else 0

    return best(frozenset(range(instance.items)))


class Cheapest(cutprice.Problem):
    name = "cheapest"

    def evaluate(self, instance, solution):
        if sorted(item for one in solution for item in one) != list(range(instance.items)):
            raise cutprice.InvalidSolution("not a partition")
        return sum(instance.costs[instance.sets.index(tuple(one))] for one in solution)

    def step(self, instance):
        return float(all(cost % 1 == 0 for cost in instance.costs))


class Dearest(Cheapest):
    name, sense = "dearest", "max"


class Master(cutprice.Method):
    name, problem = "master", ("cheapest", "dearest")
    bound = cutprice.Option("none", "What bounds the columns.", choices=("none", "total", "cost"))

    def solve(self, instance, run):
        space = cutprice.Partition(instance.items)
        model = cutprice.Formulation(lambda p: [c.indices.tolist() for c, _ in p.columns(space)])
        facts = {"total": {"max_total": instance.items}, "cost": {"min_cost": min(instance.costs)}}
        model.priced(space, **facts.get(self.bound, {}))
        model.constrain(space, 1, 1)
        run.search(model)


class Scan(cutprice.Pricer):
    name, problem, space = "scan", Master.problem, cutprice.Partition
    handles_column_cuts = True

    def price(self, space, duals, node):
        return sorted(filter(node.allows, self.run.instance.columns()), key=duals.reduced_cost)[:2]


class Sample(Scan):
    name, exact, default = "sample", False, False

    def price(self, space, duals, node):
        columns = self.run.instance.columns()
        return [columns[k] for k in self.run.rng.integers(len(columns), size=6)]


class SubsetRows(cutprice.Separator):
    """Of three items, at most one column holds two."""

    name, problem, space, default = "subset-rows", Master.problem, cutprice.Partition, False

    def separate_columns(self, space, node):
        for triple in map(set, itertools.combinations(range(space.size), 3)):
            yield cutprice.ColumnCut(lambda c, t=triple: len(t & set(c.indices)) // 2, upper=1)


PLUGINS = [Cheapest, Dearest, Master, Scan, Sample, SubsetRows]


def solve(instance, *more, problem="cheapest", **keywords):
    return cutprice.solve(problem, instance, plugins=[*PLUGINS, *more], **keywords)
