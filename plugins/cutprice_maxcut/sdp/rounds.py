"""How long to work on a node: rounds of separation and ascent, until it closes or should branch."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from cutprice_maxcut.arrays import Flag
from cutprice_maxcut.sdp.iterate import Iterate

STEPS = 15  # of L-BFGS in a round
POLISH_STEPS = 20
SOFT = 0.2  # the penalties' share while polishing
REALIGN_EVERY = 3
LEAST_ROUNDS, MOST_ROUNDS = 2, 40
COLD_FACTOR = 5  # on the rounds and the patience of a node without a warm start
MOST_FAILURES = 6
# In the units of the scaled costs:
MARGIN = 0.3  # by which a certificate is typically worse than the estimate
STALLED = 1e-3
WIDE_GAP = 4.0  # such a node's bound may be reported, so it is worth polishing
LARGE = 250  # nodes, from which a cold start gives bounds on its way


def tighten(
    iterate: Iterate,
    separate: Callable[[int], object],
    known: float,
    target: float,
    patience: float,
    cold: bool,
    stop: Flag,
) -> Iterator[float]:
    """Work towards the bound `target`, and yield valid bounds, none worse than the `known` one.

    It gives up when `patience` more rounds at the present pace would not reach the target.
    `separate` renews the inequalities, and is told how many rounds are done.
    """
    factor = COLD_FACTOR if cold else 1
    large = cold and iterate.n >= LARGE
    patience *= factor * max(iterate.n / 100, 1.0) ** 2
    iterate.realign()
    values = [iterate.ascend(STEPS)]
    failures = 0
    for done in range(factor * MOST_ROUNDS):
        if large and done % 10 == 0:
            _polish(iterate, 2 * POLISH_STEPS)
            yield (known := _certify(iterate, known, target, stop))
        span = min(done, 2 * factor)
        value, pace = values[-1], (values[-1 - span] - values[-1]) / span if span else math.inf
        if value < target - min(MARGIN, pace) or (value < target + STALLED and pace < STALLED):
            if _closes(iterate, target):
                yield target
                return
            failures += 1
            if failures % 2 == 0:
                iterate.widen()
        elif done >= factor * LEAST_ROUNDS and value - patience * max(pace, 0.0) > target:
            break
        if stop[0] or failures == MOST_FAILURES:
            break
        separate(done)
        if (done + 1) % REALIGN_EVERY == 0:
            iterate.realign()
        values.append(iterate.ascend(STEPS))
    if stop[0]:
        return
    if cold or values[-1] > target + WIDE_GAP:
        _polish(iterate, POLISH_STEPS)
    yield _certify(iterate, known, target, stop)


def _polish(iterate: Iterate, steps: int) -> float:
    """Let V converge for nearly fixed multipliers."""
    iterate.realign()
    return iterate.ascend(steps, SOFT)


def _certify(iterate: Iterate, known: float, target: float, stop: Flag) -> float:
    certificate = iterate.certificate()
    enough = min(abs(certificate.estimate - target) / 50, MARGIN / 3)
    return certificate.least_bound(known, enough, stop)


def _closes(iterate: Iterate, target: float) -> bool:
    value = _polish(iterate, POLISH_STEPS)
    if iterate.proves(target):
        return True
    if value > target:
        return False
    iterate.ascend(2 * POLISH_STEPS, SOFT)
    return iterate.proves(target)
