"""The bound and the order, improved by turns."""

from __future__ import annotations

import math

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.heuristics.method import Heuristics
from cutprice_minla.heuristics.restarts import restarts
from cutprice_minla.spreading_metric.relaxation import SpreadingLP

WORK = 400_000_000  # without a time limit: some ten seconds
ROUGH, CLOSE = 0.01, 0.002  # the share of the bound left to gain, without a time limit and with one
BOUND_SHARE = 0.75  # of the time, while the bound rises; it has far more to gain than the order
HEAD_START = 0.05  # of the bound, as a share of the time


class SpreadingMetric(Heuristics):
    """For large graphs: the heuristics, and a bound from an LP with one variable per edge."""

    name = "spreading-metric"

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        super().solve(instance, run)
        if _is_done(run):
            return
        if math.isinf(run.seconds_left):
            raise_bound(instance, run)
            return
        lp, searches = SpreadingLP(instance, run.rng, run.stop_flag), restarts(instance, run)
        reserved = (1 - run.time_share) * run.seconds_left
        credit = -HEAD_START * (run.seconds_left - reserved)  # seconds that are due to the order
        while not _is_done(run) and run.seconds_left >= reserved:
            began, rises = run.seconds, lp.estimate > (1 + CLOSE) * run.bound
            if rises and credit < 0:
                _advance(lp, run)
                credit += (1 / BOUND_SHARE - 1) * (run.seconds - began)
                continue
            with run.timing("heuristic", "restarts") as row:
                orders = next(searches, [])
                row.found += sum(map(run.submit, orders))
            if not (orders or rises):
                return
            credit -= run.seconds - began if orders else math.inf


def raise_bound(graph: Graph, run: cutprice.Run) -> None:
    """Solve the LP roughly, within a fixed amount of work."""
    lp = SpreadingLP(graph, run.rng, run.stop_flag)
    while not _is_done(run) and lp.work < WORK and lp.estimate > (1 + ROUGH) * run.bound:
        _advance(lp, run)


def _advance(lp: SpreadingLP, run: cutprice.Run) -> None:
    with run.timing("relaxation", "edge-lp") as row:
        row.found += lp.advance()
    run.prove(lp.bound)


def _is_done(run: cutprice.Run) -> bool:
    return run.solved or run.stopped or run.objective - run.bound <= run.epsilon
