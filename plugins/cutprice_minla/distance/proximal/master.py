"""A node's restricted master: the columns d that have been priced in, all y, and the rows."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_cancellation import sum_error
from cutprice_minla.arrangement import Flag, Floats, Order
from cutprice_minla.distance.models import rows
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

    @functools.cached_property
    def model_rows(self) -> cutprice.Inequalities:
        entries = self.matrix.indptr, self.matrix.indices, self.matrix.data
        return cutprice.Inequalities(*entries, self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Where a node's master ended, for its children to start from."""

    cuts: cutprice.Inequalities
    multipliers: Floats
    point: Floats
    present: Mask
    gamma: float

    @property
    def bytes(self) -> int:
        return 16 * len(self.cuts.indices) + self.point.nbytes + 3 * self.multipliers.nbytes


class Master:
    """`allowed` marks the d that the node has not excluded, and `present` those priced in."""

    def __init__(self, space: ProximalDistances, allowed: Mask, start: Snapshot | None) -> None:
        self._space, self.allowed, y = space, allowed, space.distances
        cost = np.append(np.zeros(space.first_y), y.weights * space.y_scale / space.unit)
        self._lp = lp = cutprice.ProximalLP(cost, step=_GAMMA, overrelaxation=1.5)
        lp.lower[space.first_y :] = 1 / space.y_scale
        lp.upper[space.first_y :] = (space.n - 1) / space.y_scale
        lp.add(space.model_rows)
        if start is None:
            lp.point[: space.size] = space.of(space.start)
            lp.point[space.first_y :] = y.of(space.start) / space.y_scale
            self.present = space.start_columns.copy()
        else:
            lp.add(start.cuts)
            lp.point, lp.multipliers, lp.step = start.point, start.multipliers, start.gamma
            self.present = start.present.copy()
        self._ages = np.zeros(len(lp.rows))
        self._pull = np.zeros(space.width)

    @property
    def d(self) -> Floats:
        return self._lp.point[: self._space.size]

    @property
    def y(self) -> Floats:
        return self._lp.point[self._space.first_y :] * self._space.y_scale

    @property
    def value(self) -> float:
        """The cost of the point, which is no bound."""
        return float(self._space.distances.weights @ self.y)

    def add(self, home: cutprice.Space, cuts: cutprice.Inequalities, lasting: bool = False) -> None:
        """Add rows in d or in y. Unless they are `lasting`, they go when they are of no use."""
        space = self._space
        if len(cuts):
            first, scale = (0, 1.0) if home is space else (space.first_y, space.y_scale)
            entries = cuts.indptr, cuts.indices + first, cuts.values * scale
            self._lp.add(cutprice.Inequalities(*entries, cuts.lower, cuts.upper))
            self._ages = np.append(self._ages, np.full(len(cuts), -np.inf if lasting else 0.0))

    def purge(self) -> None:
        """Drop the cuts that have been idle for too long."""
        self._ages = np.where(self._lp.multipliers == 0, self._ages + 1, self._ages.clip(max=0))
        self._ages[: len(self._space.model_rows)] = 0
        kept = np.flatnonzero(self._ages <= _MAX_AGE)
        self._lp.keep(kept)
        self._ages = self._ages[kept]

    def iterate(self, sweeps: int, stop: Flag) -> None:
        """Improve the point and the multipliers."""
        lp = self._lp
        lp.upper[: self._space.size] = self.present & self.allowed
        lp.iterate(sweeps, stop)
        self._pull = lp.fold(lp.multipliers)

    def adapt_step(self, unsolved: bool) -> None:
        """Lengthen the step of a feasible point that lags: light edges barely move it."""
        lp, activity = self._lp, self._lp.activities()
        violation = np.maximum(lp.rows.lower - activity, activity - lp.rows.upper).max()
        if unsolved and violation < _FEASIBLE:
            lp.step = min(4 * lp.step, _MAX_GAMMA)
        elif violation > 10 * _FEASIBLE:
            lp.step = max(lp.step / 2, _GAMMA)

    def duals(self) -> cutprice.Duals:
        """The multipliers of all rows, folded into d, in the problem's units."""
        space = self._space
        through_y = np.outer(self._pull[space.first_y :] / space.y_scale, space.lengths)
        return cutprice.Duals(space.unit * (self._pull[: space.size] + through_y.ravel()))

    def dual_objective(self) -> float:
        """What the Lagrangian bound takes from the rows and the auxiliary variables."""
        space, used = self._space, np.flatnonzero(self._lp.multipliers)
        multipliers, sides = self._lp.multipliers[used], self._lp.rows
        terms = multipliers * np.where(multipliers > 0, sides.lower[used], sides.upper[used])
        auxiliary = self._pull[space.size : space.first_y].clip(min=0).sum()
        return space.unit * float(terms.sum() - auxiliary - sum_error(terms) - self._pull_error())

    def _pull_error(self) -> float:
        """What round-off in the reduced costs can add to the bound, which takes one d of each pair.

        A term is rounded once for each entry of its column, and fewer than 64 times afterwards.
        """
        space, lp, matrix = self._space, self._lp, self._lp.rows
        terms = np.abs(matrix.values * lp.multipliers.repeat(np.diff(matrix.indptr)))
        sizes = np.bincount(matrix.indices, terms, space.width) + lp.cost
        errors = 2.0**-53 * (np.bincount(matrix.indices, minlength=space.width) + 64) * sizes
        in_d, in_y = space.table(errors[: space.size]).max(axis=1), errors[space.first_y :]
        auxiliary = errors[space.size : space.first_y]
        return float(in_d.sum() + auxiliary.sum() + space.n / space.y_scale * in_y.sum())

    def snapshot(self) -> Snapshot:
        lp, fixed = self._lp, len(self._space.model_rows)
        cuts = fixed + np.flatnonzero(lp.multipliers[fixed:])
        multipliers = np.append(lp.multipliers[:fixed], lp.multipliers[cuts])
        return Snapshot(lp.rows.take(cuts), multipliers, lp.point, self.present, lp.step)
