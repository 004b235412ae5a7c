import itertools
from pathlib import Path

import cutprice_assignment
import numpy as np
from cutprice_assignment import Agent, Knapsack

import cutprice
from cutprice.testing import check_method, check_pricer

# With this, the tests also pass before the package is installed.
PLUGINS = [cutprice_assignment]


def random_instance(seed, agents=3, jobs=6):
    rng = np.random.default_rng(seed)
    loads = rng.integers(5, 25, (agents, jobs))
    costs = 30 - loads + rng.integers(0, 6, loads.shape)
    return costs, loads, loads.sum(axis=1) // agents


def all_assignments(instance):
    agents, jobs = instance[0].shape
    return itertools.product(range(agents), repeat=jobs)


def test_the_sample_is_solved():
    result = cutprice.solve("assignment", Path(__file__).parent / "sample.txt", plugins=PLUGINS)
    assert (result.status, result.objective) == ("optimal", 582)


def test_the_method_agrees_with_brute_force():
    check_method("assignment", map(random_instance, range(5)), all_assignments, plugins=PLUGINS)


def test_the_pricer_finds_the_best_jobs():
    agent = Agent(*(table[0] for table in random_instance(0)))
    subsets = (list(s) for k in range(7) for s in itertools.combinations(range(6), k))
    fitting = [jobs for jobs in subsets if agent.loads[jobs].sum() <= agent.capacity]
    columns = [cutprice.Column(agent.costs[jobs].sum(), jobs) for jobs in fitting]
    check_pricer(Knapsack(), agent, columns, count=(0, 1))
