"""Pure hypermetric inequalities and their switchings, by enumeration or by local search.

Both minimise bᵀMb, where M = c − d and c is 1/2 in the polytope and 0 in the cone. The violation
is (c − bᵀMb) / 2. Sets grow two points at a time as in Helmberg and Rendl's heuristic.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

import cutprice
from cutprice_cutcone.signed_sets import (
    TOLERANCE,
    Floats,
    Ints,
    Shortlist,
    SignedSets,
    admit,
    check_limit,
    most_violated,
    square_matrix,
)

ENUMERATION_LIMIT = 1_000_000  # inequalities; some milliseconds


def violated_hypermetrics(
    distances: ArrayLike,
    size: int,
    *,
    bounded: bool,
    limit: int = 1000,
    tolerance: float = TOLERANCE,
    rng: np.random.Generator | None = None,
    trials: int = 1000,
    seeds: SignedSets | None = None,
) -> SignedSets:
    """Up to `limit` inequalities on `size` points that a symmetric matrix violates.

    Size 5 gives the pentagonal and size 7 the heptagonal inequalities. Where there are at most a
    million, all are tried. Otherwise a local search starts from `trials` random sets and from
    each of the `seeds`, which may be smaller. `bounded` says that the matrix stands for a point
    of the cut polytope, which admits any signs. A NaN entry is a pair that may not be used.
    """
    matrix = square_matrix(distances)
    check_limit(limit)
    if size < 3 or size % 2 == 0:
        raise ValueError(f"the size must be odd and at least 3, not {size}")
    n, centre = len(matrix), 0.5 if bounded else 0.0
    form = centre - matrix
    np.fill_diagonal(form, np.nan)  # so that no point is taken twice

    count = math.comb(n, size) * 2 ** (size - 1)
    if count <= ENUMERATION_LIMIT:
        shortlist = Shortlist(min(limit, count + 1), size, tolerance)
        if count:
            fields, sums, codes = (
                np.zeros((size, n)),
                np.zeros(size),
                np.zeros(size, dtype=np.int64),
            )
            _enumerate(form, centre, fields, sums, codes, *shortlist.arrays())
        return shortlist.sets()

    points, signs = _starts(n, size, bounded, rng or np.random.default_rng(0), trials, seeds)
    absent = np.isnan(form)
    form[absent] = 0.0
    # A pair that may not be used counts for more than all the others together.
    largest = np.abs(form).max()
    violation = np.empty(len(points))
    penalty = absent * (4.0 * size * largest + np.finfo(float).tiny)
    _descend(form, penalty, centre, 1e-12 * largest, points, signs, violation, np.empty((3, n)))
    found = violation > tolerance
    return most_violated(points[found], signs[found], violation[found], limit)


def _starts(
    n: int,
    size: int,
    bounded: bool,
    rng: np.random.Generator,
    trials: int,
    seeds: SignedSets | None,
) -> tuple[Ints, Ints]:
    """Sets to start from. A place that holds −1 is filled greedily."""
    points = rng.integers(n, size=(trials, size))
    points[: trials // 2, 3:] = -1
    signs = np.tile(1 - 2 * (np.arange(size) % 2), (trials, 1))
    if seeds is None or not len(seeds):
        return points, signs
    given = seeds.points.shape[1]
    if given > size or seeds.points.min() < 0 or seeds.points.max() >= n:
        raise ValueError(f"the seeds must be sets of at most {size} of the {n} points")
    usable = np.flatnonzero(bounded | (seeds.signs.sum(axis=1) == 1))
    grown = np.full((len(usable), size), -1)
    grown_signs = np.tile(1 - 2 * (np.arange(size) % 2), (len(usable), 1))
    grown[:, :given], grown_signs[:, :given] = seeds.points[usable], seeds.signs[usable]
    if given < size:
        grown[:, given] = rng.integers(n, size=len(usable))
    return np.vstack([grown, points]), np.vstack([grown_signs, signs])


@cutprice.kernel
def _enumerate(
    form: Floats,
    centre: float,
    fields: Floats,
    sums: Floats,
    codes: Ints,
    violations: Floats,
    slots: Ints,
    points: Ints,
    signs: Ints,
) -> None:
    """Depth-first search; a code is twice the point, plus 1 for a negative sign."""
    size, n = fields.shape
    depth = 0
    while depth >= 0:
        code = codes[depth]
        point, sign = code >> 1, 1 - 2 * (code & 1)
        if point > n - size + depth:
            depth -= 1
            if depth >= 0:
                codes[depth] += 1 if depth else 2  # the first sign stays positive
            continue
        total = sums[depth] + sign * fields[depth, point]
        if depth < size - 1 and not math.isnan(total):
            for other in range(point + 1, n):
                fields[depth + 1, other] = fields[depth, other] + sign * form[point, other]
            depth += 1
            sums[depth], codes[depth] = total, 2 * point + 2
            continue
        violation = (1 - size) * centre / 2 - total
        if violation > violations[0]:
            negative = 0
            for place in range(size):
                negative += codes[place] & 1
            if centre > 0 or abs(size - 2 * negative) == 1:
                slot = admit(violations, slots, violation)
                for place in range(size):
                    points[slot, place] = codes[place] >> 1
                    signs[slot, place] = 1 - 2 * (codes[place] & 1)
        codes[depth] += 1


@cutprice.kernel(fastmath=True)
def _descend(
    form: Floats,
    penalty: Floats,
    centre: float,
    least_gain: float,
    points: Ints,
    signs: Ints,
    violation: Floats,
    work: Floats,
) -> None:
    """Give each place in turn its best point, and in the polytope its best sign, while it pays."""
    size, n = points.shape[1], len(form)
    field, barred, cost = work[0], work[1], work[2]
    for trial in range(len(points)):
        chosen, b = points[trial], signs[trial]
        for other in range(n):
            field[other] = barred[other] = 0.0
        for place in range(size):
            if chosen[place] >= 0:
                for other in range(n):
                    field[other] += b[place] * form[chosen[place], other]
                    barred[other] += penalty[chosen[place], other]
        settled, place = 0, size
        for _ in range(20 * size):
            place = (place or size) - 1
            old, sign = chosen[place], float(b[place])
            held = 1.0 if old >= 0 else 0.0
            own, own_penalty = form[max(old, 0)], penalty[max(old, 0)]
            for other in range(n):
                pull = sign * field[other] - held * own[other]
                pull = -abs(pull) if centre > 0 else pull
                cost[other] = pull + (barred[other] - held * own_penalty[other])
            best, lowest = old, 1e300
            if old >= 0:
                lowest = sign * field[old] + (barred[old] - own_penalty[old]) - least_gain
            moved = False
            for other in range(n):
                if cost[other] < lowest:
                    best, lowest, moved = other, cost[other], True
            if not moved:
                settled += 1
                if settled == size:
                    break
                continue
            if centre > 0 and sign * field[best] - held * own[best] > 0:
                b[place] = -b[place]
            new, new_penalty, new_sign = form[best], penalty[best], float(b[place])
            for other in range(n):
                field[other] += new_sign * new[other] - held * sign * own[other]
                barred[other] += new_penalty[other] - held * own_penalty[other]
            chosen[place], settled = best, 1

        total, complete = (1 - size) * centre / 2, True
        for place in range(size):
            for earlier in range(place):
                total -= b[place] * b[earlier] * form[chosen[place], chosen[earlier]]
                complete &= penalty[chosen[place], chosen[earlier]] == 0
        violation[trial] = total if complete else -1e300
