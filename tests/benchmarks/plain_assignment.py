"""Generalised assignment as a first plugin has it: one column a call, and no heuristic or rule.

It uses nothing that the first release lacks. Each agent's last coordinate counts its columns.
"""

import numpy as np
from scipy import sparse

import cutprice


class Assignment(cutprice.Problem):
    name = "gap"

    def evaluate(self, instance, agent_of):
        costs, weights, capacities = instance
        chosen = np.arange(len(capacities))[:, None] == agent_of
        if ((weights * chosen).sum(axis=1) > capacities).any():
            raise cutprice.InvalidSolution("an agent has too much work")
        return (costs * chosen).sum()

    def step(self, instance):
        return 1


class Jobs(cutprice.Space):
    def __init__(self, costs, weights, capacity):
        self.size, self.costs, self.weights = len(costs) + 1, costs, weights
        self.capacity = capacity


class Decomposed(cutprice.Method):
    name, problem = "decomposed", "gap"

    def solve(self, instance, run):
        spaces, jobs = [Jobs(*agent) for agent in zip(*instance, strict=True)], len(instance[0][0])
        model = cutprice.Formulation(lambda point: np.argmax([point[s][:-1] for s in spaces], 0))
        for space in spaces:
            model.priced(space, max_total=1)
            model.require(space, cutprice.Inequality(jobs, upper=1))
        model.constrain(dict.fromkeys(spaces, sparse.eye_array(jobs, jobs + 1)), 1, 1)
        run.search(model)


class BestJobs(cutprice.Pricer):
    name, problem, space = "best-jobs", "gap", Jobs

    def price(self, space, duals, node):
        profits = duals.values[:-1] - duals.cost_weight * space.costs
        useful = np.flatnonzero(profits > 0)
        jobs = useful[_knapsack(profits[useful], space.weights[useful], space.capacity)]
        return [cutprice.Column(space.costs[jobs].sum(), np.append(jobs, len(profits)))]


@cutprice.kernel
def _knapsack(profits, weights, capacity):
    best = np.zeros((len(profits) + 1, capacity + 1))
    for item in range(len(profits)):
        best[item + 1] = best[item]
        for room in range(weights[item], capacity + 1):
            with_item = best[item, room - weights[item]] + profits[item]
            best[item + 1, room] = max(best[item, room], with_item)
    chosen = np.zeros(len(profits), np.bool_)
    for item in range(len(profits) - 1, -1, -1):
        chosen[item] = best[item + 1, capacity] > best[item, capacity]
        capacity -= weights[item] * chosen[item]
    return chosen


PLUGINS = [Assignment, Decomposed, BestJobs]
