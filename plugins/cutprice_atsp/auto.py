"""The default method."""

from __future__ import annotations

import cutprice
from cutprice_atsp.cancellation import solve_if_cancelling
from cutprice_atsp.problem import Atsp

TRIAL_NODES = 2000


class Auto(cutprice.Method):
    """A short trial of data correcting, and branch-and-cut if that is not enough."""

    name = "auto"
    problem = "atsp"

    def solve(self, instance: Atsp, run: cutprice.Run) -> None:
        if solve_if_cancelling(self, instance, run):
            return
        run.construct()
        with_trial = run.preferred("data-correcting", "branch-and-cut") == "data-correcting"
        if with_trial and not run.solved:
            nodes = min(TRIAL_NODES, run.nodes_left)
            trial = run.subsolve(
                "atsp",
                instance,
                method="data-correcting",
                options={"patching.kicks": 0},
                start=run.incumbent,
                node_limit=nodes,
            )
            run.submit(trial.incumbent)
            run.prove(trial.bound)
            ended_early = trial.solved or trial.stopped
            run.count_nodes(nodes - trial.nodes_left if ended_early else nodes)
        run.delegate("data-correcting" if run.solved or run.stopped else "branch-and-cut")
