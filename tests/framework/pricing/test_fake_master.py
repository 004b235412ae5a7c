"""The loops of pricing and cutting need nothing but the interface `LinearProgram`."""

import numpy as np
import pytest
from scipy.optimize import linprog

from cutprice.algorithms.lp import LpStatus
from cutprice.backends.scip import ScipBackend
from tests.framework.toys import binary, partition


class DenseLp:
    """Solves from nothing each time, with elastic rows so that it can show infeasibility."""

    iterations = 0

    def __init__(self):
        self.columns, self.sides, self.matrix = np.zeros((3, 0)), np.zeros((2, 0)), np.zeros((0, 0))
        self.solves = 0

    def add_columns(self, cost, lower, upper, matrix):
        self.columns = np.hstack([self.columns, [cost, lower, upper]])
        self.matrix = np.hstack([self.matrix, matrix.toarray().T])

    def add_rows(self, lower, upper, matrix):
        self.sides = np.hstack([self.sides, [lower, upper]])
        self.matrix = np.vstack([self.matrix, matrix.toarray()])

    def remove_columns(self, removed):
        self.columns, self.matrix = self.columns[:, ~removed], self.matrix[:, ~removed]

    def remove_rows(self, removed):
        self.sides, self.matrix = self.sides[:, ~removed], self.matrix[~removed]

    def set_costs(self, columns, cost):
        self.columns[0, columns] = cost

    def set_bounds(self, columns, lower, upper):
        self.columns[1:, columns] = lower, upper

    def solve(self, limit=np.inf, iterations=None):
        self.solves += 1
        if self._elastic(0 * self.columns[0], 1.0, np.inf) > 1e-7:
            return LpStatus.INFEASIBLE
        self._value = self._elastic(self.columns[0], 0.0, 0.0)
        return LpStatus.OPTIMAL

    def _elastic(self, cost, price, most):
        rows = len(self.matrix)
        unit = np.eye(rows)
        bounds = [*self.columns[1:].T, *self.sides.T, *[(0, most)] * (2 * rows), (0, 0)]
        matrix = np.hstack([self.matrix, -unit, unit, -unit, np.zeros((rows, 1))])
        costs = np.concatenate([cost, np.zeros(rows), np.full(2 * rows, price), [0]])
        found = linprog(costs, A_eq=matrix, b_eq=np.zeros(rows), bounds=bounds)
        self._point, self._duals = found.x[: len(cost)], found.eqlin.marginals
        return found.fun

    def solution(self):
        return self._value, self._point, self._duals

    def farkas(self):
        return self._duals

    def state(self):
        return np.zeros(self.matrix.shape[1]), np.zeros(len(self.matrix))

    def idle(self):
        return tuple(part != 0 for part in self.state())

    def restore(self, columns, rows):
        assert (len(rows), len(columns)) == self.matrix.shape

    def sharpen(self):
        """It has one accuracy only."""

    def interrupt(self, stop=True):
        """Its solves are short."""


@pytest.fixture
def made(monkeypatch):
    programs = []
    monkeypatch.setattr(
        ScipBackend, "linear_program", lambda *_: programs.append(DenseLp()) or programs[-1]
    )
    return programs


def found(result, name):
    return sum(row.found for row in result.components if row.name == name)


def test_column_generation_from_an_empty_master(made):
    instance = partition.family(1, items=7)
    result = partition.solve(
        instance, options={"bound": "total"}, disable=["diving", "restricted-master"]
    )
    assert (result.status, result.objective) == ("optimal", partition.optimum(instance))
    assert made[0].solves > 5
    assert 0 < made[0].matrix.shape[1] < len(instance.sets)


@pytest.mark.parametrize("method", ["lazy", "priced"])
def test_rounds_of_cuts_with_and_without_pricing(made, method):
    instance = binary.knapsacks(0, 7)
    result = binary.solve(instance, method, disable=["diving", "restricted-master"])
    assert (result.status, result.objective) == ("optimal", binary.optimum(instance))
    assert found(result, "rounding")
    assert made[0].solves > 1
