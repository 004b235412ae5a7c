"""The master problem for a box. Each coordinate has two linear pieces, so the model is f itself."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.kernels import kernel
from cutprice.lagrangian.dual import Box, Dual
from cutprice.model.inequalities import filled
from cutprice.model.spaces import Floats

Indices = NDArray[np.uint32]

_FIRST_T, _LAST_T, _GROWTH = 0.1, 1e5, 1.03
_LEAST_T, _SHRINKAGE, _LAGGING = 1e-3, 1.3, 10.0
_FIRST_ITERATIONS = 30
_MOST_STEPS = 5000


class BoxMaster:
    """Solved inexactly, by accelerated projected gradients that go on where the last call ended."""

    steps_per_round = 2

    def __init__(self, dual: Dual, box: Box, stop: NDArray[np.uint8]) -> None:
        self._dual, self._stop = dual, stop
        self._lower = filled(box.lower, len(dual.objective))
        self._upper = filled(box.upper, len(dual.objective))
        self._point = box(dual.objective)[1]
        self._ahead = self._point.copy()
        self._momentum = self._steps = 0
        self.t = _FIRST_T

    @property
    def exhausted(self) -> bool:
        return self.t > _LAST_T or self._steps > _MOST_STEPS

    def rows_changed(self) -> None:
        matrix = self._dual.matrix
        sizes = abs(matrix)
        # This diagonal dominates AᵀA, so it gives each coordinate a safe step.
        self._curvature = np.maximum(sizes.T @ sizes.sum(axis=1), 1.0)
        self._rows = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data

    def judge(self, vertex: Floats, decrease: float, predicted: float) -> bool:
        """With an exact model every step is serious.

        A growing t crosses flat stretches of f and removes violations. It also slows the point
        down, so it falls again when the point is feasible but far from solving the master.
        """
        dual, self._steps = self._dual, self._steps + 1
        violation = dual.excess(self._point).max(initial=0.0)
        stake = violation * max(abs(dual.objective @ self._point), 1.0)
        lagging = predicted - decrease > _LAGGING * stake
        self.t = max(self.t / _SHRINKAGE, _LEAST_T) if lagging else self.t * _GROWTH
        return True

    def solve(self) -> Floats:
        dual, t = self._dual, self.t
        self._momentum = _ascend(
            *self._rows,
            dual.upper - dual.centre / t,
            dual.objective / t,
            1.0 / self._curvature,
            self._lower,
            self._upper,
            self._point,
            self._ahead,
            np.empty_like(self._point),
            self._momentum,
            int(_FIRST_ITERATIONS * max(t / _FIRST_T, 1.0) ** 0.5),
            self._stop,
        )
        return self._point.copy()


@kernel(fastmath=True)
def _ascend(
    indptr: Indices,
    indices: Indices,
    values: Floats,
    sides: Floats,
    costs: Floats,
    steps: Floats,
    lower: Floats,
    upper: Floats,
    point: Floats,
    ahead: Floats,
    gradient: Floats,
    momentum: int,
    iterations: int,
    stop: NDArray[np.uint8],
) -> int:
    """Raise costs·x − |(Ax − sides)₊|² / 2; the momentum restarts when it works against that."""
    for _ in range(iterations):
        if stop[0]:
            break
        for j in range(len(point)):
            gradient[j] = costs[j]
        for row in range(len(sides)):
            excess = -sides[row]
            for k in range(indptr[row], indptr[row + 1]):
                excess += values[k] * ahead[indices[k]]
            if excess > 0.0:
                for k in range(indptr[row], indptr[row + 1]):
                    gradient[indices[k]] -= excess * values[k]
        agreement, share = 0.0, momentum / (momentum + 3.0)
        for j in range(len(point)):
            moved = min(max(ahead[j] + steps[j] * gradient[j], lower[j]), upper[j])
            agreement += (moved - ahead[j]) * (moved - point[j]) / steps[j]
            ahead[j] = moved + share * (moved - point[j])
            point[j] = moved
        momentum = momentum + 1 if agreement >= 0.0 else 0
    return momentum
