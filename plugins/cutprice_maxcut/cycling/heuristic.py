"""When thermal cycling runs, and for how long: the wider the gap, the larger its share."""

from __future__ import annotations

import math
import weakref
from collections.abc import Iterator

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Side
from cutprice_maxcut.weights import mean_weight

LEAST_NODES, MOST_NODES = 300, 300_000
MOST_DEGREE = 50
EVEN_GAP = 8.0  # in mean weights: the gap at which it works as much as the bound does
MOST_SHARE = 1.5
SWEEPS_PER_CALL = 3000  # about the work of a round of cuts
# Easy graphs are solved before it starts.
IDLE_CALLS, IDLE_SECONDS = 10, 1.0


class ThermalCycling(cutprice.Heuristic):
    """Anneal, reheat and recombine cuts of a large sparse graph, in turns with the bound."""

    name = "thermal-cycling"
    problem = "maxcut"
    rounds = 1
    thread_safe = True
    effort = cutprice.Option(1.0, "A factor on its share of the work.", minimum=0, maximum=1e4)

    def find(self, space: cutprice.Space, node: cutprice.Node) -> Iterator[Side]:
        return self.take_turn()

    def take_turn(self) -> Iterator[Side]:
        run, graph = self.run, self.run.instance
        if not (LEAST_NODES <= graph.n <= MOST_NODES and 0 < 2 * graph.m <= MOST_DEGREE * graph.n):
            return
        if not (unit := mean_weight(graph)) or run.incumbent is None:
            return
        gap = min((run.bound - run.objective) / unit / EVEN_GAP, MOST_SHARE)
        share = self.effort * min(gap**2, MOST_SHARE)
        yield from _turns.setdefault(run, _Turns(run.seconds)).take(run, graph, share)


def cycle_beside(run: cutprice.Run) -> None:
    """Give the heuristic a turn from within a long computation."""
    for heuristic in run.components(ThermalCycling):
        with run.timing(heuristic.kind, heuristic.name) as row:
            row.found += sum(map(run.submit, heuristic.take_turn()))


class _Turns:
    """A search for each thread, which goes on from call to call and from method to method.

    Its `credit` is in seconds under a time limit. Without one it is counted work, which repeats.
    """

    def __init__(self, now: float) -> None:
        self._idle: list[Iterator[tuple[int, Side | None]]] = []
        self._credit, self._calls = 0.0, 0
        self._left_at = now + IDLE_SECONDS

    def take(self, run: cutprice.Run, graph: Graph, share: float) -> Iterator[Side]:
        is_timed, now = run.seconds_left < math.inf, run.seconds
        self._calls += 1
        if now < self._left_at if is_timed else self._calls <= IDLE_CALLS:
            return
        earned = now - self._left_at if is_timed else SWEEPS_PER_CALL * (graph.n + 2 * graph.m)
        self._credit += share * earned
        while self._credit > 0 and not (run.stopped or run.solved):
            steps = run.map(lambda _: self._step(run, graph), range(run.threads))
            before, now = now, run.seconds
            self._credit -= now - before if is_timed else max(work for work, _ in steps)
            yield from (side for _, side in steps if side is not None)
        self._left_at = run.seconds

    def _step(self, run: cutprice.Run, graph: Graph) -> tuple[int, Side | None]:
        from cutprice_maxcut.cycling.search import Search  # it imports numba

        try:
            steps = self._idle.pop()
        except IndexError:
            steps = Search(graph, run.rng.spawn(1)[0], run.stop_flag).steps(run.incumbent)
        step = next(steps)
        self._idle.append(steps)
        return step


_turns: weakref.WeakKeyDictionary[cutprice.Run, _Turns] = weakref.WeakKeyDictionary()
