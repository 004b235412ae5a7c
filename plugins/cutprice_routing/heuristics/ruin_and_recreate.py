"""Slack induction by string removals (Christiaens and Vanden Berghe, 2020).

Each step removes strings of customers from neighbouring routes, and inserts them again where they
cost least, overlooking a few places. Simulated annealing accepts the result. A customer that fits
nowhere stays out, at a penalty that grows for as long as it does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice_routing.heuristics import RoutingHeuristic
from cutprice_routing.heuristics.pyvrp_search import has_pyvrp
from cutprice_routing.instance import Floats, Routes, Routing

Ints = NDArray[np.int64]

_MEAN_REMOVED, _LONGEST_STRING, _NEIGHBOURS = 10, 10, 100
_OVERLOOKED = 0.01
_NEW_ROUTE = 0.05  # how often a route is opened although a place in another is cheaper
_NO_NEW_ROUTE = 0.5  # and how often only for a customer that fits in no other
_WHOLE_ROUTE = 0.02  # how often a string is its whole route, without which long routes never merge
_HOT, _COLD = 1.0, 0.02  # temperatures, in mean lengths of an arc
_STAGES = 20
_kernel = cutprice.kernel(_nrt=False)  # with no arrays to allocate, there is less to compile


class _Data(NamedTuple):
    distances: Floats
    durations: Floats
    demands: Floats
    earliest: Floats
    latest: Floats
    load_limit: float
    neighbours: Ints
    penalties: Floats
    random: Ints


class _Plan(NamedTuple):
    """Linked lists, in which the entry n + r is the depot of route r.

    `route` is that entry, or 0 for a customer that is out. `begin` and `deadline` are the earliest
    and the latest start of service. `load` and `length` are those of the route up to the entry.
    """

    after: Ints
    before: Ints
    route: Ints
    begin: Floats
    deadline: Floats
    load: Floats
    length: Floats


class RuinAndRecreate(RoutingHeuristic):
    """Ruin and recreate by removing strings. It is on by default where PyVRP is not installed."""

    name = "ruin-and-recreate"

    @property
    def default(self) -> bool:  # type: ignore[override]
        return not has_pyvrp()

    def search(self, instance: Routing, start: Routes | None, effort: float) -> Iterator[Routes]:
        n, run, distances = instance.n, self.run, instance.distances
        earliest, latest, durations = instance.schedule
        neighbours = np.argsort((distances + distances.T)[:, 1:], axis=1)[:, :_NEIGHBOURS] + 1
        usual = distances[(distances > 0) & (distances < np.inf)]
        share = instance.demands / (instance.demands.mean() or 1.0)
        data = _Data(
            distances,
            durations,
            instance.demands,
            earliest,
            latest,
            instance.load_limit,
            neighbours,
            (np.median(usual) if usual.size else 1.0) * (1 + share),
            run.rng.integers(1 << 62, size=1),
        )
        current, trial, best = (_plan(instance, data, start or []) for _ in range(3))
        steps = min(math.ceil(effort * min(600 * n, 6e7 / n) / _STAGES), 1 << 62)
        shortest, scratch, keys = np.inf, np.empty(len(best.after), np.int64), np.empty(n)
        for heat in np.geomspace(_HOT, _COLD, _STAGES):
            found = _anneal(
                data, current, trial, best, scratch, keys, shortest, heat, steps, run.stop_flag
            )
            if found < shortest:
                shortest = found
                yield _routes(best, n)
            if run.stopped:
                return


def _plan(instance: Routing, data: _Data, routes: Routes) -> _Plan:
    n = instance.n
    size = n + min(instance.vehicles or n, n - 1)
    plan = _Plan(np.arange(size), np.arange(size), np.zeros(size, np.int64), *np.zeros((4, size)))
    for depot, route in enumerate(routes, start=n):
        plan.after[[depot, *route]], plan.before[[*route, depot]] = [*route, depot], [depot, *route]
    for depot in range(n, size):
        _update(data, plan, depot)
    return plan


def _routes(plan: _Plan, n: int) -> Routes:
    after, routes = plan.after.tolist(), []
    for node in after[n:]:
        routes.append(route := list[int]())
        while node < n:
            route.append(node)
            node = after[node]
    return [route for route in routes if route]


@_kernel
def _anneal(
    data: _Data,
    current: _Plan,
    trial: _Plan,
    best: _Plan,
    scratch: Ints,
    keys: Floats,
    shortest: float,
    heat: float,
    steps: int,
    stop: NDArray[np.uint8],
) -> float:
    """The length of `best`. One step is taken even after a stop, so that there is a solution."""
    n = len(data.demands)
    for _ in range(steps):
        _copy(current, trial)
        _ruin(data, trial, scratch)
        _recreate(data, trial, scratch, keys)
        length, old_length, penalty, complete = 0.0, 0.0, 0.0, True
        for depot in range(n, len(trial.after)):
            length += trial.length[depot]
            old_length += current.length[depot]
        for node in range(1, n):
            if not current.route[node]:
                data.penalties[node] = min(data.penalties[node] * 1.002, 1e200)
            if not trial.route[node]:
                complete = False
                if current.route[node]:
                    penalty += data.penalties[node]
            elif not current.route[node]:
                penalty -= data.penalties[node]
        if complete and length < shortest:
            shortest = length
            _copy(trial, best)
        temperature = heat * old_length / n
        if length + penalty <= old_length - temperature * math.log(1 - _draw(data.random)):
            _copy(trial, current)
        if stop[0]:
            break
    return shortest


@_kernel
def _ruin(data: _Data, plan: _Plan, ruined: Ints) -> None:
    n, random, used = len(data.demands), data.random, 0
    after, before = plan.after, plan.before
    for depot in range(n, len(after)):
        used += after[depot] != depot
        ruined[depot] = 0
    longest = min(_LONGEST_STRING, (n - 1) / max(used, 1))
    strings = int(_draw(random) * (4 * _MEAN_REMOVED / (1 + longest) - 1)) + 1
    for node in data.neighbours[1 + int(_draw(random) * (n - 1))]:
        depot = plan.route[node]
        if not strings or not depot or ruined[depot]:
            continue
        strings, ruined[depot] = strings - 1, 1
        size, place, other = 0, 0, after[depot]
        while other != depot:
            if other == node:
                place = size
            size, other = size + 1, after[other]
        count, spared = int(_draw(random) * min(size, longest)) + 1, 0
        if _draw(random) < _WHOLE_ROUTE:
            count = size
        elif 1 < count < size and _draw(random) < 0.5:
            spared = 1 + int(_draw(random) * (size - count))
        low, high = max(place - count - spared + 1, 0), min(place, size - count - spared)
        first = low + int(_draw(random) * (high - low + 1))
        gap = first + 1 + int(_draw(random) * (count - 1))
        other = after[depot]
        for place in range(first + count + spared):
            if place >= first and not gap <= place < gap + spared:
                after[before[other]], before[after[other]] = after[other], before[other]
                plan.route[other] = 0
            other = after[other]
        # A shortcut may be forbidden, or slower than the detour that it replaces.
        while not _update(data, plan, depot):
            last = before[depot]
            after[before[last]], before[depot], plan.route[last] = depot, before[last], 0


@_kernel
def _recreate(data: _Data, plan: _Plan, out: Ints, keys: Floats) -> None:
    n, random, distances, durations = len(data.demands), data.random, data.distances, data.durations
    after, begin, deadline = plan.after, plan.begin, plan.deadline
    rule, opening, count = _draw(random), _draw(random), 0
    for node in range(1, n):
        if plan.route[node]:
            continue
        if rule < 0.4:
            key = _draw(random)
        elif rule < 0.7:
            key = -data.demands[node]
        else:
            key = distances[0, node] * (1 if rule > 0.9 else -1)
        place, count = count, count + 1
        while place and keys[place - 1] > key:
            out[place], keys[place] = out[place - 1], keys[place - 1]
            place -= 1
        out[place], keys[place] = node, key
    for rank in range(count):
        node, least, chosen, idle = out[rank], np.inf, 0, False
        room, opens, closes = (
            data.load_limit - data.demands[node],
            data.earliest[node],
            data.latest[node],
        )
        for depot in range(n, len(after)):
            empty = after[depot] == depot
            if plan.load[depot] > room or (empty and idle):
                continue
            idle = idle or empty
            entry, tail = depot, 0
            while begin[entry] <= closes:
                following = after[entry]
                head = following if following < n else 0
                extra = distances[tail, node] + distances[node, head] - distances[tail, head]
                if empty and not rank and opening < _NEW_ROUTE:
                    extra = -np.inf
                elif empty and opening > 1 - _NO_NEW_ROUTE:
                    extra = 1e300
                if extra < least:
                    start = max(begin[entry] + durations[tail, node], opens)
                    fits = start <= closes and start + durations[node, head] <= deadline[following]
                    if fits and (not chosen or _draw(random) >= _OVERLOOKED):
                        least, chosen = extra, entry
                if not head:
                    break
                entry = tail = head
        if chosen:
            following = after[chosen]
            after[chosen], after[node] = node, following
            plan.before[node], plan.before[following] = chosen, node
            _update(data, plan, plan.route[chosen])


@_kernel
def _update(data: _Data, plan: _Plan, depot: int) -> bool:
    """Work out a route's loads, lengths and times, and say whether it keeps its windows."""
    time, load, length, tail, entry = data.earliest[0], 0.0, 0.0, 0, depot
    while True:
        entry = plan.after[entry]
        head = entry if entry != depot else 0
        time = max(time + data.durations[tail, head], data.earliest[head])
        if time > data.latest[head] * (1 + 1e-12):
            return False
        load, length = load + data.demands[head], length + data.distances[tail, head]
        plan.route[entry], plan.load[entry], plan.length[entry] = depot, load, length
        plan.begin[entry] = time if head else data.earliest[0]
        if not head:
            break
        tail = head
    time = plan.deadline[depot] = data.latest[0]
    while tail != depot and tail:
        time = plan.deadline[tail] = min(time - data.durations[tail, head], data.latest[tail])
        head, tail = tail, plan.before[tail]
    return True


@_kernel
def _copy(source: _Plan, target: _Plan) -> None:
    for k in range(len(source.after)):
        target.after[k], target.before[k] = source.after[k], source.before[k]
        target.route[k], target.load[k] = source.route[k], source.load[k]
        target.begin[k], target.deadline[k] = source.begin[k], source.deadline[k]
        target.length[k] = source.length[k]


@_kernel
def _draw(state: Ints) -> float:
    """Uniform in [0, 1), by a linear congruential generator."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (state[0] >> 24 & (1 << 40) - 1) / (1 << 40)
