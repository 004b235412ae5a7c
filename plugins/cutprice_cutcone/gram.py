"""Triangle and hypermetric inequalities bᵀXb ≥ 1 of all odd sizes, for X = VVᵀ with unit rows.

This is the separation for semidefinite solvers, which ask thousands of times a second and keep
their inequalities. New ones are found by mutating the known ones, since violated inequalities lie
close to tight ones.

An inequality is a row of literals, padded with zeros: ±(i + 1) adds ±1 to b_i. Any odd number of
literals is valid for the cut polytope, since bᵀx is then odd for every x of signs.

X is held in fixed point. The low bits of a score then carry its index, so that finding the best
point is one integer maximum, which is vectorised.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

import cutprice

Literals = NDArray[np.int16]
Fixed = NDArray[np.int32]
Ints = NDArray[np.int64]
Flag = NDArray[np.uint8]

ONE = 1 << 24
INDEX = (1 << 12) - 1  # the bits that hold an index
MAX_SIZE = 63  # so that no sum of entries overflows
PADDING = 32  # rows of a multiple of this length leave the vector loops no remainder
GROW, SHRINK = 0.5, 0.1  # the shares of mutations that add and that drop two points


def violated_by_vectors(
    vectors: NDArray[np.floating],
    known: Literals,
    *,
    limit: int,
    trials: int,
    tolerance: float,
    rng: np.random.Generator,
    stop: Flag | None = None,
) -> Literals:
    """Up to `limit` inequalities that are not `known` and have |Vᵀb|² < 1 − tolerance, best first.

    `vectors` is V, with a unit row for each of up to 4096 points. The width of `known` is the
    largest size sought. Each pair's worst triangle is a candidate, and so is the end of each of
    `trials` local searches. The search ends early once `stop[0]` is set.
    """
    n, width = len(vectors), known.shape[1]
    if n > INDEX + 1 or not 3 <= width <= MAX_SIZE:
        raise ValueError(f"the limits are {INDEX + 1} points and sizes from 3 to {MAX_SIZE}")
    if not np.allclose(np.einsum("ij,ij->i", vectors, vectors), 1.0, atol=1e-4):
        raise ValueError("the vectors must have length 1")
    if len(known) and (max(known.max(), -known.min()) > n or not known[:, 0].all()):
        raise ValueError(f"the known inequalities must hold literals of the {n} points")
    stop = np.zeros(1, np.uint8) if stop is None else stop
    gram = np.zeros((n, -(-n // PADDING) * PADDING), np.int32)
    gram[:, :n] = (ONE * vectors) @ vectors.T

    scores = np.zeros(n * (n - 1) // 2, np.int64)
    scores = scores[: _score_triangles(gram, int(ONE * (1 + tolerance / 2)), scores, stop)]
    wanted = limit + np.count_nonzero(known[:, 3] == 0) if width > 3 else limit + len(known)
    if len(scores) > wanted:
        scores = np.partition(scores, -wanted)[-wanted:]

    rows = np.zeros((len(known) + len(scores) + trials, width), np.int16)
    rows[: len(known)] = known
    merit = np.zeros(len(rows))
    seen = np.zeros(1 << (2 * len(rows)).bit_length(), np.int64)
    count = _list_triangles(gram, scores, len(known), rows, merit, seen, _codes())
    if count and width >= 5 and n >= 5:
        draws = rng.random((trials, 5))
        count = _mutate(gram, draws, tolerance, count, rows, merit, seen, _codes(), stop)
    best = np.argsort(-merit[len(known) : count])[:limit]
    return rows.take(len(known) + best, axis=0)


@functools.cache
def _codes() -> Ints:
    return np.random.default_rng(0).integers(1, 2**56, INDEX + 2)


@cutprice.kernel
def _is_new(rows: Literals, row: int, seen: Ints, codes: Ints) -> bool:
    """Enter a row in a hash table. The hash ignores the order of literals and the sign of b."""
    code = 0
    for place in range(rows.shape[1]):
        literal = rows[row, place]
        code += np.sign(literal) * codes[abs(literal)]
    code = abs(code)
    slot = code & (len(seen) - 1)
    while seen[slot] != 0 and seen[slot] != code:
        slot = (slot + 1) & (len(seen) - 1)
    new = seen[slot] != code
    seen[slot] = code
    return new


@cutprice.kernel
def _score_triangles(gram: Fixed, least: int, scores: Ints, stop: Flag) -> int:
    """For each pair, the k with the largest |X_ik ± X_jk| ∓ X_ij, if that exceeds `least`.

    A score holds that value, then k, i and j in 12 bits each.
    """
    count = 0
    for i in range(len(gram)):
        if stop[0]:
            break
        for j in range(i):
            pair, best = gram[i, j], np.int32(0)
            for k in range(gram.shape[1]):
                alike = np.int32(abs(np.int32(gram[i, k] + gram[j, k])) - pair)
                unlike = np.int32(abs(np.int32(gram[i, k] - gram[j, k])) + pair)
                best = max(best, np.int32(max(alike, unlike) & ~INDEX | k))
            scores[count] = (np.int64(best) << 24) | (i << 12) | j
            count += 1 if best & ~INDEX > least + INDEX else 0
    return count


@cutprice.kernel
def _list_triangles(
    gram: Fixed,
    scores: Ints,
    known: int,
    rows: Literals,
    merit: np.ndarray,
    seen: Ints,
    codes: Ints,
) -> int:
    """Append the new triangles to the `known` rows, and return the number of all rows."""
    for row in range(known):
        _is_new(rows, row, seen, codes)
    count = known
    for score in scores:
        k, i, j = (score >> 24) & INDEX, (score >> 12) & INDEX, score & INDEX
        alike = abs(gram[i, k] + gram[j, k]) - abs(gram[i, k] - gram[j, k]) > 2 * gram[i, j]
        sign = 1 if alike else -1
        rows[count, 0] = i + 1
        rows[count, 1] = sign * (j + 1)
        rows[count, 2] = -(k + 1) if gram[i, k] + sign * gram[j, k] > 0 else k + 1
        merit[count] = 2 * ((score >> 24) / ONE - 1)
        count += _is_new(rows, count, seen, codes)
    return count


@cutprice.kernel
def _mutate(
    gram: Fixed,
    draws: np.ndarray,
    tolerance: float,
    count: int,
    rows: Literals,
    merit: np.ndarray,
    seen: Ints,
    codes: Ints,
    stop: Flag,
) -> int:
    """Copy a random row; replace one point, or add or drop two; descend; keep it if violated."""
    n, width = len(gram), rows.shape[1]
    field = np.zeros(gram.shape[1], np.int32)
    free = np.zeros(gram.shape[1], np.int32)
    for point in range(n):
        free[point] = ~INDEX
    for trial in range(len(draws)):
        if stop[0]:
            break
        row, parent, size = rows[count], int(draws[trial, 0] * count), 0
        for place in range(width):
            row[place] = rows[parent, place]
            size += row[place] != 0
        last = int(draws[trial, 1] * size)
        row[last], row[size - 1] = row[size - 1], row[last]
        kept = size - 1
        if (size == 3 or draws[trial, 2] < GROW) and size + 2 <= min(width, n):
            kept, size = size, size + 2
        elif size > 5 and draws[trial, 2] > 1 - SHRINK:
            row[size - 1] = row[size - 2] = 0
            kept = size = size - 2

        for point in range(len(field)):
            field[point] = 0
        length = 0
        for place in range(size):
            if place >= kept:
                point = int(draws[trial, 3 + place - kept] * n)
                row[place] = -(point + 1) if field[point] > 0 else point + 1
            point, sign = abs(row[place]) - 1, np.int32(np.sign(row[place]))
            length += ONE + 2 * sign * field[point]
            free[point] = 0
            for other in range(len(field)):
                field[other] += sign * gram[point, other]
        length -= _descend(gram, row, size, size - 1 if size - kept == 2 else 0, field, free)
        for place in range(size):
            free[abs(row[place]) - 1] = ~INDEX
        merit[count] = 1 - length / ONE
        if merit[count] > tolerance:
            count += _is_new(rows, count, seen, codes)
    return count


@cutprice.kernel(inline="always")
def _descend(gram: Fixed, row: Literals, size: int, place: int, field: Fixed, free: Fixed) -> int:
    """Give each place in turn its best literal until none gains; return the fall of bᵀXb.

    `field` is Xb, and `free` masks out the points that are in use.
    """
    fall = settled = 0
    while settled < size:
        old, old_sign = abs(row[place]) - 1, np.int32(np.sign(row[place]))
        best = np.int32(0)
        for point in range(len(field)):
            pull = np.int32(abs(np.int32(field[point] - old_sign * gram[old, point])))
            best = max(best, np.int32(pull & free[point] | point))
        held = ONE - old_sign * field[old]
        settled += 1
        if best > max(held, 0) + 2 * INDEX:
            new = best & INDEX
            along = field[new] - old_sign * gram[old, new]
            new_sign = np.int32(-1 if along > 0 else 1)
            for point in range(len(field)):
                field[point] += new_sign * gram[new, point] - old_sign * gram[old, point]
            free[old], free[new] = ~INDEX, 0
            row[place] = new_sign * (new + 1)
            fall += 2 * (abs(along) - held)
            settled = 1
        place = place + 1 if place + 1 < size else 0
    return fall
