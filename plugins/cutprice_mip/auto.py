"""The default method."""

from __future__ import annotations

import math

import cutprice
from cutprice_mip.branch_and_cut.search import ScipSearch
from cutprice_mip.dantzig_wolfe.reformulation import Reformulation
from cutprice_mip.decomposition import Decomposition
from cutprice_mip.instance import Mip
from cutprice_mip.method_base import MipMethod

# The master's root may take so many seconds, and so many times as long as SCIP's.
_TRIAL_SECONDS, _TRIAL_FACTOR = 2.0, 3.0
# The share of SCIP's gap at the root that a better bound must close.
_WORTHWHILE = 0.05
_SCIP, _PRICING = "branch-and-cut", "dantzig-wolfe"


class _TrialOver(BaseException):
    """Leaves the master's root from within a pricer."""


class Auto(MipMethod):
    """Solves the root by both methods, and goes on with the better."""

    name = "auto"

    def search(self, instance: Mip, run: cutprice.Run) -> None:
        if run.preferred(_SCIP, _PRICING) == _PRICING:
            run.delegate(_PRICING)
            return
        run.construct()
        with ScipSearch.of(instance, run) as scip:
            scip.advance(1)
            method, reason = _choice(instance, run, scip)
            run.note(f"auto chose {method}: {reason}.")
            run.delegate(method)
            if method == _PRICING and scip.is_over:
                run.note("SCIP went on in turns with dantzig-wolfe, and ended first.")
            if method == _PRICING and (scip.is_over or _is_stuck(run)):
                run.delegate(_SCIP)


def _is_stuck(run: cutprice.Run) -> bool:
    is_near = abs(run.objective - run.bound) <= run.epsilon
    return not (run.solved or run.stopped or is_near) and run.nodes_left > 1


def _choice(mip: Mip, run: cutprice.Run, scip: ScipSearch) -> tuple[str, str]:
    if run.solved or run.stopped or scip.is_over:
        return _SCIP, "the solve ended at SCIP's root"
    bound, seconds = scip.bound, scip.seconds
    run.note(str(decomposition := Decomposition.of(mip)))
    if not decomposition.rows:
        return _SCIP, "there is nothing to price"
    reformulation = Reformulation(mip)
    try:
        other, spent = _master_bound(reformulation, run, scip)
    except cutprice.UsageError as error:
        return _SCIP, f"dantzig-wolfe does not take these settings ({error})"
    facts = f"SCIP's root gave the bound {bound:.8g} in {seconds:.2f} s"
    if other is None:
        ending = "SCIP ended first" if scip.is_over else f"it was given up after {spent:.2f} s"
        return _SCIP, f"{facts}, and the master's root gave none, since {ending}"
    run.prove(other)
    run.report(root_bounds={_SCIP: bound, _PRICING: other})
    facts += f", and the master's root {other:.8g} in {spent:.2f} s"
    gap, step = abs(run.objective - bound), run.problem.step(mip)
    if mip.sign * (other - bound) > max(
        _WORTHWHILE * gap if gap < math.inf else 0, 1e-6 * abs(bound)
    ):
        return _PRICING, f"{facts}, which is better"
    if reformulation.most_copies > 1 and mip.sign * (bound - other) < max(step, 1e-6 * abs(bound)):
        return _PRICING, f"{facts}, which is as good and has no symmetry of identical blocks"
    return _SCIP, f"{facts}, which gains too little"


def _master_bound(
    reformulation: Reformulation, run: cutprice.Run, scip: ScipSearch
) -> tuple[float | None, float]:
    """The bound, unless the trial was cut short, and the seconds that it took."""
    allowed = _TRIAL_SECONDS + _TRIAL_FACTOR * scip.seconds
    spent, last = 0.0, run.seconds

    def on_price() -> None:
        nonlocal spent, last
        spent += run.seconds - last
        scip.take_turn()
        last = run.seconds
        if spent > allowed or run.solved:
            raise _TrialOver

    try:
        trial = run.subsearch(
            reformulation.formulation(run, on_price, {"tree.probes": 0}), node_limit=1
        )
    except _TrialOver:
        return None, spent
    if trial.incumbent is not None:
        run.submit(trial.incumbent)
    return None if run.stopped else trial.bound, spent
