"""A proximal bundle method.

Each step minimises a model of f plus |y − centre|² / 2t over y ≥ 0. The model replaces X by a set
X' inside it, and the step is found through its dual, the master problem

    max {c·x − |(centre + t(Ax − b))₊|² / 2t : x in X'},   y = (centre + t(Ax − b))₊.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutprice.lagrangian.box_master import BoxMaster
from cutprice.lagrangian.dual import Box, Dual, Estimate, Oracle, Separate
from cutprice.lagrangian.hull_master import HullMaster

_NOISE = 1e-12
_FEASIBLE = 1e-9


def bundle(
    objective: ArrayLike,
    oracle: Oracle,
    separate: Separate,
    *,
    stop: NDArray[np.uint8] | None = None,
) -> Iterator[Estimate]:
    """A bound that converges to the best, with a point that converges to an optimal one.

    It ends once `stop[0]` is set.
    """
    stop = np.zeros(1, np.uint8) if stop is None else stop
    dual = Dual(objective, oracle, separate)
    value, point = dual.evaluate(dual.centre)
    master = BoxMaster(dual, oracle, stop) if isinstance(oracle, Box) else HullMaster(dual, point)
    predicted = np.inf
    while True:
        estimate = dual.refresh(point)
        yield estimate
        tight = abs(predicted) <= _NOISE * max(abs(value), 1.0)
        if (tight and estimate.violation <= _FEASIBLE) or master.exhausted or dual.diverged:
            return
        master.rows_changed()
        for _ in range(master.steps_per_round):
            if stop[0]:
                return
            point = master.solve()
            excess = dual.excess(point)
            trial = np.maximum(dual.centre + master.t * excess, 0.0)
            predicted = value - float(dual.objective @ point - trial @ excess)
            trial_value, vertex = dual.evaluate(trial)
            if master.judge(vertex, value - trial_value, predicted):
                dual.centre, value = trial, trial_value
