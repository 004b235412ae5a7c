"""Generalised assignment by branch-and-price: a column is the set of jobs of one agent."""

import numpy as np
from assignment_knapsack import best_jobs

import cutprice


class Assignment(cutprice.Problem):
    """Give each job to an agent, at the least cost and within the agents' capacities."""

    name = "assignment"

    def evaluate(self, instance, agents):
        costs, loads, capacities = instance
        given = np.equal.outer(np.arange(len(costs)), agents)
        if given.shape != costs.shape or not given.any(axis=0).all():
            raise cutprice.InvalidSolution("each job needs an agent")
        if ((loads * given).sum(axis=1) > capacities).any():
            raise cutprice.InvalidSolution("an agent is overloaded")
        return costs[given].sum()

    def step(self, instance):
        return 1


class Tables(cutprice.Reader):
    """The numbers of agents and jobs, a table of costs, one of loads, and the capacities."""

    name, reads = "tables", "assignment"

    def read(self, source):
        tokens = source.tokens()
        m, n = tokens.integer("the number of agents", 1), tokens.integer("the number of jobs", 1)
        costs = tokens.integers(m * n, "a cost").reshape(m, n)
        loads = tokens.integers(m * n, "a load", 0).reshape(m, n)
        capacities = tokens.integers(m, "a capacity", 0, 10**5)
        tokens.finish()
        return costs, loads, capacities


class Agent(cutprice.Space):
    """One coordinate for each job: 1 if this agent does it."""

    def __init__(self, costs, loads, capacity):
        super().__init__(len(costs))
        self.costs, self.loads, self.capacity = costs, loads, capacity


class BranchAndPrice(cutprice.Method):
    """Each agent takes at most one set of jobs, and each job is in exactly one set."""

    name, problem = "branch-and-price", "assignment"

    def solve(self, instance, run):
        agents = [Agent(*data) for data in zip(*instance, strict=True)]
        model = cutprice.Formulation(lambda point: np.argmax([point[a] for a in agents], axis=0))
        for agent in agents:
            model.priced(agent, count=(0, 1))
        model.constrain(dict.fromkeys(agents, 1), lower=1, upper=1)
        run.search(model)


class Knapsack(cutprice.Pricer):
    """The jobs on which an agent gains most."""

    name, problem, space = "knapsack", "assignment", Agent

    def price(self, agent, duals, node):
        gains = duals.values - duals.cost_weight * agent.costs
        jobs = best_jobs(gains, agent.loads, agent.capacity)
        return [cutprice.Column(agent.costs[jobs].sum(), jobs)]


@cutprice.hookimpl
def cutprice_problems():
    return [Assignment()]


@cutprice.hookimpl
def cutprice_readers():
    return [Tables()]


@cutprice.hookimpl
def cutprice_methods():
    return [BranchAndPrice()]


@cutprice.hookimpl
def cutprice_pricers():
    return [Knapsack()]
