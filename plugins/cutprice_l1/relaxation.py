"""Bounds for the approximations without pricing, from a cone that contains the cut cone.

It is given by triangle inequalities, the separators' rows, and all inequalities of negative type.
Primal-dual hybrid gradient steps (Chambolle and Pock) keep multipliers μ ≥ 0 of the rows R and a
matrix B ⪰ 0 with B1 = 0, so y = Rᵀμ + B sums to at most 0 on every cut after any step.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import cutprice
from cutprice_cutcone import CutCone
from cutprice_l1.cuts import Floats
from cutprice_l1.masters.protocol import check_stop, has_stalled
from cutprice_l1.programs import TOLERANCE, Program

NAME = "relaxation"
STEPS_PER_ROUND = 50
METRIC_SEPARATORS = ("triangle", "odd-cycle")  # their rows would only repeat the triangles
STALL_ROUNDS, STALL_GAIN = 15, 1e-3


def bounds(program: Program, run: cutprice.Run) -> Iterator[float]:
    """A valid bound after each round, until the bounds stop rising."""
    from scipy import sparse

    relaxation, found = _Relaxation(program), [0.0]
    while not has_stalled([-bound for bound in found], STALL_ROUNDS, 1 + STALL_GAIN):
        point = relaxation.point
        fresh = sparse.vstack([_triangles(program, point, run), _separated(program, point, run)])
        with run.timing("master", NAME):
            relaxation.renew(fresh)
            duals = relaxation.advance(run)
        rounding = 1e-13 * np.abs(duals[0]).sum()
        feasible = (program.repaired(_matrix(program, dual), rounding) for dual in duals)
        found.append(max(map(program.value, feasible)))
        yield found[-1]


class _Relaxation:
    def __init__(self, program: Program) -> None:
        from scipy import sparse

        self.program, self.target = program, program.distances[program.pairs]
        self.point = self.target
        self.rows, self.multipliers = sparse.csr_array((0, len(self.target))), np.zeros(0)
        self.semidefinite = np.zeros_like(program.distances)
        self.balance = 0.1 if math.isinf(program.shift) else 1.0  # primal over dual step length

    def renew(self, fresh: Any) -> None:
        """Put fresh rows in the place of those that have no multiplier."""
        from scipy import sparse

        used = np.flatnonzero(self.multipliers)
        self.rows = sparse.vstack([self.rows[used], fresh], format="csr")
        self.multipliers = np.pad(self.multipliers[used], (0, fresh.shape[0]))

    def advance(self, run: cutprice.Run) -> tuple[Floats, Floats]:
        """Make a round of steps, and return its last dual and its mean one."""
        program, rows, columns = self.program, self.rows, self.rows.T.tocsr()
        column_sums, row_sums = abs(rows).sum(axis=0) + 1, abs(rows).sum(axis=1)
        primal_steps, dual_steps = self.balance / column_sums, 1 / (self.balance * row_sums)
        duals = columns @ self.multipliers + self.semidefinite[program.pairs]
        total = np.zeros_like(duals)
        for _ in range(STEPS_PER_ROUND):
            check_stop(run)
            following = self._proximal(self.point - primal_steps * duals, primal_steps)
            ahead, self.point = 2 * following - self.point, following
            self.multipliers = np.maximum(self.multipliers + dual_steps * (rows @ ahead), 0.0)
            self.semidefinite = _centred_positive_part(
                self.semidefinite + _matrix(program, ahead) / self.balance
            )
            duals = columns @ self.multipliers + self.semidefinite[program.pairs]
            total += duals
        moved = column_sums @ (self.point - self.target) ** 2
        size = row_sums @ self.multipliers**2 + np.square(self.semidefinite).sum() / 2
        if moved and size:
            self.balance = math.sqrt(self.balance * math.sqrt(moved / size))
        return duals, total / STEPS_PER_ROUND

    def _proximal(self, point: Floats, steps: Floats) -> Floats:
        program, errors = self.program, point - self.target
        if math.isfinite(program.shift):
            shift = ((errors / steps).sum() - program.shift) / (1 / steps).sum()
            return self.target + max(shift, 0.0)
        return point - np.clip(errors, -program.under * steps, program.over * steps)


def _centred_positive_part(matrix: Floats) -> Floats:
    matrix = matrix - matrix.mean(axis=0)
    values, vectors = np.linalg.eigh(matrix - matrix.mean(axis=1, keepdims=True))
    factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
    factor -= factor.mean(axis=0)
    return factor @ factor.T


def _matrix(program: Program, on_pairs: Floats) -> Floats:
    matrix = np.zeros_like(program.distances)
    matrix[program.pairs] = on_pairs
    return matrix + matrix.T


def _triangles(program: Program, point: Floats, run: cutprice.Run) -> Any:
    """The most violated one for each pair. The separators give too few in a round."""
    from scipy import sparse

    lengths, middles = _matrix(program, point), np.zeros((program.n, program.n), np.int64)
    np.fill_diagonal(lengths, np.inf)
    for first, legs in enumerate(lengths):
        check_stop(run)
        middles[first, first:] = (legs + lengths[first:]).argmin(axis=1)
    index = _matrix(program, np.arange(len(point), dtype=float)).astype(np.int64)
    (i, j), k = program.pairs, middles[program.pairs]
    sides = np.column_stack([index[i, j], index[i, k], index[j, k]])
    sides = sides[point > lengths[i, k] + lengths[j, k] + TOLERANCE]
    entries = np.tile([1.0, -1.0, -1.0], len(sides)), sides.ravel(), 3 * np.arange(len(sides) + 1)
    return sparse.csr_array(entries, shape=(len(sides), len(point)))


def _separated(program: Program, point: Floats, run: cutprice.Run) -> Any:
    """Each as a row that is at most 0 on the cone, and so above 0 on the point."""
    from scipy import sparse

    point = np.maximum(point, 0.0)
    names = [name for name in run.separators(CutCone) if name not in METRIC_SEPARATORS]
    found = run.separate(CutCone(program.n), point, only=names)
    entries = found.values, found.indices, found.indptr
    rows = sparse.csr_array(entries, shape=(len(found), len(point)))
    # Scaled like a triangle, a long row does not shorten the steps of all its pairs.
    scales = np.copysign(3 / abs(rows).sum(axis=1), rows @ point)
    return sparse.csr_array(rows.multiply(scales[:, None]))
