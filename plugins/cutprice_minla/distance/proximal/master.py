"""A node's restricted master: the columns d that have been priced in, all y, and the rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_cancellation import sum_error
from cutprice_minla.arrangement import Flag, Floats, Ints, Order
from cutprice_minla.distance.models import rows
from cutprice_minla.distance.proximal.sweeps import SWEEPS_PER_CENTRE, sweep_rows
from cutprice_minla.distance.spaces import BinaryDistances, Distances

Mask = NDArray[np.bool_]

_FAR = 1e30  # stands for an infinite side
_GAMMA = 0.25  # the least proximal step, for weights of mean 1
_MAX_GAMMA = 1e9
_FEASIBLE = 0.001
_MAX_AGE = 1  # rounds that a cut may stay without a multiplier


class ProximalDistances(BinaryDistances):
    """The variables d of a model whose rows the relaxation holds, with its start columns.

    A column of the master is a d, an auxiliary variable of the model, or a y / `y_scale`.
    """

    def __init__(self, distances: Distances, model: rows.Rows, start: Order, band: int) -> None:
        from scipy import sparse

        super().__init__(distances)
        self.start, self.start_columns = start, rows.band_around(self, start, band).ravel()
        self.first_y = model.matrix.shape[1]
        self.width = self.first_y + distances.size
        # Scaling y, and taking out of (2.1) what (2.2) says, keeps the rows far from parallel.
        self.y_scale = shift = self.n / 3
        link = rows.per_pair(distances.size, self.lengths - shift)
        link.resize((distances.size, self.first_y))
        link = sparse.hstack([link, -self.y_scale * sparse.eye_array(distances.size, format="csr")])
        arrays = (model.matrix.data, model.matrix.indices, model.matrix.indptr)
        widened = sparse.csr_array(arrays, shape=(len(model.lower), self.width))
        self.matrix = sparse.vstack([link, widened], format="csr")
        sides = np.full(distances.size, -shift)
        self.lower = np.append(sides, model.lower).clip(-_FAR)
        self.upper = np.append(sides, model.upper).clip(max=_FAR)
        self.unit = float(distances.weights[distances.weights > 0].mean())


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Where a node's master ended, for its children to start from."""

    cuts: Any
    lower: Floats
    upper: Floats
    multipliers: Floats
    point: Floats
    present: Mask
    gamma: float

    @property
    def bytes(self) -> int:
        return 16 * self.cuts.nnz + self.point.nbytes + 3 * self.multipliers.nbytes


class Master:
    """`allowed` marks the d that the node has not excluded, and `present` those priced in."""

    def __init__(self, space: ProximalDistances, allowed: Mask, start: Snapshot | None) -> None:
        self._space, self.allowed, y = space, allowed, space.distances
        self._matrix, self._lower, self._upper = space.matrix, space.lower, space.upper
        self._multipliers = np.zeros(len(space.lower))
        self._ages = np.zeros(len(space.lower))
        self._cost = np.append(np.zeros(space.first_y), y.weights * space.y_scale / space.unit)
        self._pull = np.zeros(space.width)
        self._gamma = _GAMMA if start is None else start.gamma
        if start is None:
            self._point = np.zeros(space.width)
            self._point[: space.size] = space.of(space.start)
            self._point[space.first_y :] = y.of(space.start) / space.y_scale
            self.present = space.start_columns.copy()
        else:
            self._append(start.cuts, start.lower, start.upper, 0.0)
            self._point, self._multipliers = start.point.copy(), start.multipliers.copy()
            self._pull = self._matrix.T @ self._multipliers
            self.present = start.present.copy()

    @property
    def d(self) -> Floats:
        return self._point[: self._space.size]

    @property
    def y(self) -> Floats:
        return self._point[self._space.first_y :] * self._space.y_scale

    @property
    def value(self) -> float:
        """The cost of the point, which is no bound."""
        return float(self._space.distances.weights @ self.y)

    def add(self, home: cutprice.Space, cuts: cutprice.Inequalities, lasting: bool = False) -> None:
        """Add rows in d or in y. Unless they are `lasting`, they go when they are of no use."""
        from scipy import sparse

        space = self._space
        if not len(cuts):
            return
        first, scale = (0, 1.0) if home is space else (space.first_y, space.y_scale)
        arrays = (cuts.values * scale, cuts.indices + first, cuts.indptr)
        matrix = sparse.csr_array(arrays, shape=(len(cuts), space.width))
        self._append(matrix, cuts.lower, cuts.upper, -np.inf if lasting else 0.0)

    def purge(self) -> None:
        """Drop the cuts that have been idle for too long."""
        self._ages = np.where(self._multipliers == 0, self._ages + 1, self._ages.clip(max=0))
        self._ages[: len(self._space.lower)] = 0
        kept = np.flatnonzero(self._ages <= _MAX_AGE)
        self._matrix, self._lower, self._upper = (
            part[kept] for part in (self._matrix, self._lower, self._upper)
        )
        self._multipliers, self._ages = self._multipliers[kept], self._ages[kept]

    def iterate(self, sweeps: int, stop: Flag) -> None:
        """Improve the point and the multipliers."""
        space = self._space
        used = np.append(self.present & self.allowed, np.ones(space.width - space.size, bool))
        columns = np.flatnonzero(used)
        matrix, is_y = self._matrix[:, columns], columns >= space.first_y
        centre, scaled = self._point[columns], self._gamma * self._multipliers
        indptr: Ints = matrix.indptr.astype(np.int64)
        sweep_rows(
            (indptr, matrix.indices.astype(np.int64), matrix.data, self._lower, self._upper),
            is_y / space.y_scale,
            np.where(is_y, (space.n - 1) / space.y_scale, 1.0),
            -(-sweeps // SWEEPS_PER_CENTRE),
            scaled,
            centre - self._gamma * (self._cost - self._pull)[columns],
            centre,
            stop,
        )
        self._point = np.zeros(space.width)
        self._point[columns] = centre
        self._multipliers = scaled / self._gamma
        self._pull = self._matrix.T @ self._multipliers

    def adapt_step(self, unsolved: bool) -> None:
        """Lengthen the step of a feasible point that lags: light edges barely move it."""
        activity = self._matrix @ self._point
        violation = np.maximum(self._lower - activity, activity - self._upper).max()
        if unsolved and violation < _FEASIBLE:
            self._gamma = min(4 * self._gamma, _MAX_GAMMA)
        elif violation > 10 * _FEASIBLE:
            self._gamma = max(self._gamma / 2, _GAMMA)

    def duals(self) -> cutprice.Duals:
        """The multipliers of all rows, folded into d, in the problem's units."""
        space = self._space
        through_y = np.outer(self._pull[space.first_y :] / space.y_scale, space.lengths)
        return cutprice.Duals(space.unit * (self._pull[: space.size] + through_y.ravel()))

    def dual_objective(self) -> float:
        """What the Lagrangian bound takes from the rows and the auxiliary variables."""
        space, multipliers = self._space, self._multipliers
        terms = multipliers * np.where(multipliers > 0, self._lower, self._upper)
        auxiliary = self._pull[space.size : space.first_y].clip(min=0).sum()
        return space.unit * float(terms.sum() - auxiliary - sum_error(terms) - self._pull_error())

    def _pull_error(self) -> float:
        """What round-off in the reduced costs can add to the bound, which takes one d of each pair.

        A term is rounded once for each entry of its column, and fewer than 64 times afterwards.
        """
        space, matrix = self._space, self._matrix
        sizes = abs(matrix).T @ np.abs(self._multipliers) + self._cost
        errors = 2.0**-53 * (np.bincount(matrix.indices, minlength=space.width) + 64) * sizes
        in_d, in_y = space.table(errors[: space.size]).max(axis=1), errors[space.first_y :]
        auxiliary = errors[space.size : space.first_y]
        return float(in_d.sum() + auxiliary.sum() + space.n / space.y_scale * in_y.sum())

    def snapshot(self) -> Snapshot:
        fixed = len(self._space.lower)
        cuts = fixed + np.flatnonzero(self._multipliers[fixed:])
        multipliers = np.append(self._multipliers[:fixed], self._multipliers[cuts])
        sides = self._lower[cuts], self._upper[cuts]
        return Snapshot(
            self._matrix[cuts], *sides, multipliers, self._point, self.present, self._gamma
        )

    def _append(self, matrix: Any, lower: Floats, upper: Floats, age: float) -> None:
        from scipy import sparse

        self._matrix = sparse.vstack([self._matrix, matrix], format="csr")
        self._lower = np.append(self._lower, lower.clip(-_FAR))
        self._upper = np.append(self._upper, upper.clip(max=_FAR))
        self._multipliers = np.append(self._multipliers, np.zeros(len(lower)))
        self._ages = np.append(self._ages, np.full(len(lower), age))
