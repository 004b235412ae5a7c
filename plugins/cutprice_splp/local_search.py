"""Tabu search over adding, dropping and swapping sites.

One pass over each client's list, down to its second open site, values every move: a swap saves
what the add saves, less what the drop loses, plus a correction from the dropped site's clients
(Resende and Werneck).
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.site_lists import Core


@cutprice.kernel
def _tabu_search(
    core: Core,
    ceiling: np.ndarray,
    best: np.ndarray,
    tenures: np.ndarray,
    patience: int,
    reals: np.ndarray,
    integers: np.ndarray,
    stop: np.ndarray,
) -> None:
    sites, clients = core.size[0], core.size[1]
    start, site, cost = core.start, core.site, core.cost
    gain, extra, nearest, second = reals[0], reals[1], reals[2], reals[3]
    is_open, tabu_until, head, following = integers[0], integers[1], integers[2], integers[3]
    for i in range(sites):
        is_open[i] = best[i]
    record, step, last_record = np.inf, 0, 0
    while True:
        step += 1
        # gain[i] is what flipping site i saves; head and following chain each site's clients.
        value = core.constant[0]
        for i in range(sites):
            gain[i] = core.fixed[i] if is_open[i] else -core.fixed[i]
            value += core.fixed[i] * is_open[i]
            head[i] = -1
        for j in range(clients):
            server = -1
            paid = spare = ceiling[j]
            for k in range(start[j], start[j + 1]):
                if cost[k] >= spare:
                    break
                if is_open[site[k]]:
                    if server >= 0:
                        spare = cost[k]
                        break
                    server, paid = int(site[k]), cost[k]
            for k in range(start[j], start[j + 1]):
                if cost[k] >= paid:
                    break
                gain[site[k]] += paid - cost[k]
            if server >= 0:
                gain[server] -= spare - paid
                following[j], head[server] = head[server], j
            nearest[j], second[j] = paid, spare
            value += paid

        if value < record:
            record, last_record = value, step
            for i in range(sites):
                best[i] = is_open[i]
        if step - last_record > patience or stop[0]:
            return

        # A move that sets a record is allowed even if it is tabu.
        aspiration = value - record + 1e-12 * abs(record)
        saving, added, dropped = -np.inf, -1, -1
        for i in range(sites):
            if gain[i] > saving and (tabu_until[i] < step or gain[i] > aspiration):
                saving, added, dropped = gain[i], -1 if is_open[i] else i, i if is_open[i] else -1
        for out in range(sites):
            if not is_open[out]:
                continue
            j = head[out]
            while j >= 0:
                for k in range(start[j], start[j + 1]):
                    if cost[k] >= second[j]:
                        break
                    extra[site[k]] += second[j] - max(cost[k], nearest[j])
                j = following[j]
            for i in range(sites):
                swap = gain[out] + gain[i] + extra[i]
                extra[i] = 0.0
                if swap > saving and not is_open[i]:
                    allowed = max(tabu_until[i], tabu_until[out]) < step
                    if allowed or swap > aspiration:
                        saving, added, dropped = swap, i, out
        tenure = tenures[step % len(tenures)]
        if added >= 0:
            is_open[added], tabu_until[added] = 1, step + tenure // 4
        if dropped >= 0:
            is_open[dropped], tabu_until[dropped] = 0, step + tenure


@cutprice.kernel
def _serve_everyone(core: Core, ceiling: np.ndarray, chosen: np.ndarray) -> None:
    for j in range(core.size[1]):
        own = -1
        for k in range(core.start[j], core.start[j + 1]):
            i = core.site[k]
            if chosen[i] and core.cost[k] <= ceiling[j]:
                own = -1
                break
            if own < 0 and core.cost[k] + max(core.fixed[i], 0.0) <= ceiling[j]:
                own = int(i)
        if own >= 0:
            chosen[own] = 1


def improve(
    core: Core, chosen: np.ndarray, patience: int, rng: np.random.Generator, stop: np.ndarray
) -> np.ndarray:
    """The best mask of the core's sites seen until `patience` moves in a row set no record.

    With no patience this is steepest descent. The search may leave a client unserved at the cost
    of its ceiling, which is never less than the cost of the site that is opened for it at the end.
    """
    if not core.sites:
        return np.zeros(0, bool)
    best, ceilings = chosen.astype(np.int8), core.ceilings()
    width = max(core.sites, core.clients)
    tenures = rng.integers(2, 4 + min(core.sites // 4, 12), size=251)
    reals, integers = np.zeros((4, width)), np.zeros((4, width), np.int64)
    _tabu_search(core, ceilings, best, tenures, patience, reals, integers, stop)
    _serve_everyone(core, ceilings, best)
    return best.astype(bool)
