"""A space whose coordinates are affine in the variables of a user's model."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from pyscipopt import SCIP_STAGE, Expr, Model, Variable

from cutprice.ground.errors import UsageError
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities, as_matrix, starts_of
from cutprice.model.spaces import Floats, Space

Terms = list[tuple[Variable, float]]


class UserSpace:
    """Maps points from the model to the space, and inequalities back.

    It uses only original variables. SCIP follows them through presolving and restarts.
    """

    def __init__(self, model: Model, space: Space, coordinates: Iterable[Any]) -> None:
        if not isinstance(model, Model):
            raise UsageError(f"the model must be a pyscipopt.Model, not a {type(model).__name__}")
        if model.getStage() != SCIP_STAGE.PROBLEM:
            raise UsageError("the model has been presolved or solved; call freeTransform() first")
        self.variables: list[Variable] = []
        rows = self._read(model, _listed(coordinates, space.size))
        self._space, self._columns = space, Space(len(self.variables))
        formulation = Formulation(lambda point: None)
        formulation.variables(self._columns)
        self._matrix = as_matrix(rows, self._columns.size)
        formulation.expose(space, {self._columns: self._matrix}, rows.lower)
        self._structure = formulation.structure

    def point(self, value_of: Callable[[Variable], float], rounded: bool = False) -> Floats:
        """With `rounded`, integer variables are taken at the whole number that they stand for."""
        values = np.fromiter(map(value_of, self.variables), np.float64, len(self.variables))
        if rounded:
            integer = [one.vtype() in ("BINARY", "INTEGER") for one in self.variables]
            values = np.where(integer, values.round(), values)
        return self._structure.project(self._space, values)

    def costs(self) -> Floats:
        """The objective's slope along each coordinate."""
        return self._matrix @ np.array([one.getObj() for one in self.variables])

    def rows(self, cuts: Inequalities) -> Iterator[tuple[Terms, float | None, float | None]]:
        """Each inequality in the model's variables, with None for an infinite side."""
        for cut in self._structure.lift(self._space, cuts):
            variables = map(self.variables.__getitem__, cut.indices.tolist())
            lower, upper = (None if math.isinf(side) else side for side in (cut.lower, cut.upper))
            yield list(zip(variables, cut.values.tolist(), strict=True)), lower, upper

    def _read(self, model: Model, coordinates: list[Any]) -> Inequalities:
        """The linear part of each coordinate as a row, with its constant as the lower side."""
        own = {variable.ptr() for variable in model.getVars()}
        column_of: dict[int, int] = {}
        indices, values, lengths, constants = [], [], [], []
        for place, coordinate in enumerate(coordinates):
            if isinstance(coordinate, numbers.Real):
                coordinate = Expr() + float(coordinate)
            if not isinstance(coordinate, Expr) or coordinate.degree() > 1:
                raise UsageError(
                    f"coordinate {place} is not a variable, a linear expression or a number"
                )
            terms = {term: value for term, value in coordinate.terms.items() if len(term)}
            for (variable,), value in terms.items():
                if variable.ptr() not in own:
                    raise UsageError(f"coordinate {place} holds a variable of another model")
                if variable.ptr() not in column_of:
                    column_of[variable.ptr()] = len(self.variables)
                    self.variables.append(variable)
                indices.append(column_of[variable.ptr()])
                values.append(value)
            lengths.append(len(terms))
            constants.append(sum(v for term, v in coordinate.terms.items() if not len(term)))
        if not np.isfinite([*values, *constants]).all():
            raise UsageError("a coordinate holds NaN or an infinite number")
        return Inequalities(starts_of(lengths), indices, values, constants)


def _listed(coordinates: Any, size: int) -> list[Any]:
    if isinstance(coordinates, Mapping | set | Expr) or not isinstance(coordinates, Iterable):
        raise UsageError("give the variables as a list, in the order of the space's coordinates")
    listed = list(coordinates.flat if isinstance(coordinates, np.ndarray) else coordinates)
    if len(listed) != size:
        raise UsageError(f"the space has {size} coordinates, but {len(listed)} variables are given")
    return listed
