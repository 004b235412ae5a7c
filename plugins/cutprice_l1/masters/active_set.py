"""Feasibility for distances that are sums of few cuts: trees, grids, points in few dimensions.

With G the Gram matrix of d and z = G^(-1/2) s, a realisation is a decomposition Σ λ zzᵀ = I. It is
fitted by least squares on a small set of cuts, whose normal matrix is (zᵀz')². A heavy cut has a
short z, so the search for cuts favours those.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_l1.cuts import (
    CutSum,
    Floats,
    Ints,
    Sides,
    distinct,
    novel,
    quadratic_forms,
    residual,
    signs_of,
    singletons,
)
from cutprice_l1.masters.normal import factorise
from cutprice_l1.masters.protocol import Fit, check_stop, has_stalled
from cutprice_l1.pricing.heuristic import shaken, with_moves
from cutprice_maxcut import improve_cuts

NAME = "active-set"
EIGENVALUE_FLOOR = 1e-3  # of the median positive eigenvalue of G
MOST_CUTS = 3000
TABU_STEPS = 20
BATCH = 0.3


def fits(distances: Floats, start: CutSum | None, run: cutprice.Run) -> Iterator[Fit]:
    """Ever closer fits, until the cuts grow many or the residual stops falling."""
    n = len(distances)
    centring = np.eye(n) - 1 / n
    gram = -centring @ distances @ centring
    values, vectors = np.linalg.eigh(gram)
    floor = EIGENVALUE_FLOOR * np.median(values[values > 1e-9 * values[-1]])
    whitening = centring @ vectors / np.sqrt(np.maximum(values, floor))
    target, lengths = whitening.T @ gram @ whitening, whitening @ whitening.T
    sides = start.sides if start else distinct(singletons(n), _bisectors(distances))
    errors: list[float] = []
    while True:
        with run.timing("master", NAME):
            points = signs_of(sides) @ whitening
            norms = np.square(points).sum(axis=1)
            points /= np.sqrt(norms)[:, None]
            kept, weights = _positive_fit(points, target, run)
            cuts = CutSum(sides[kept], 2 * weights / norms[kept])
            lacking = target - (points[kept].T * weights) @ points[kept]
            duals = whitening @ lacking @ whitening.T
        error = residual(cuts, distances)
        work = 3.0 * len(sides) ** 3 + 2000.0 * n * (TABU_STEPS + n) * n / 10
        yield Fit(NAME, cuts, error, np.diag(duals.diagonal()) - duals, work)
        errors.append(float(np.linalg.norm(lacking)))
        if has_stalled(errors, 5, 0.8) or not 0 < len(cuts) <= min(MOST_CUTS, n * n / 3):
            return
        with run.timing("pricer", "local-search") as row:
            fresh = _price(duals, lengths, cuts.sides, run)
            row.found += len(fresh)
        sides = np.concatenate([cuts.sides, fresh])


def _bisectors(distances: Floats) -> Sides:
    """For near points i and j, those nearer to i: all the cuts of a tree or a partial cube."""
    nearest = np.argsort(distances, axis=1, kind="stable")[
        :, 1 : 1 + min(4, 1500 // len(distances))
    ]
    return (distances[:, None, :] < distances[nearest]).reshape(-1, len(distances))


def _positive_fit(points: Floats, target: Floats, run: cutprice.Run) -> tuple[Ints, Floats]:
    """Least squares, repeated without the cuts whose weights are not positive."""
    normal = np.square(points @ points.T)
    right = quadratic_forms(points, target)
    kept = np.arange(len(points))
    while len(kept):
        part = normal[np.ix_(kept, kept)]
        solve = factorise(part, 1e-10, lambda: check_stop(run))
        weights = solve(right[kept])
        weights += solve(right[kept] - part @ weights)
        if (positive := weights > 1e-9).all():
            return kept, weights
        kept = kept[positive]
    return kept, np.zeros(0)


def _price(gain: Floats, length: Floats, known: Sides, run: cutprice.Run) -> Sides:
    """New cuts with a high ratio sᵀ gain s / sᵀ length s."""
    rng, n = run.rng, len(gain)

    def ratios(sides: Sides) -> Floats:
        return quadratic_forms(signs_of(sides), gain) / quadratic_forms(signs_of(sides), length)

    signs = signs_of(known)
    above, below = (
        quadratic_forms(signs, form)[:, None] + 4 * (form.diagonal() - signs * (signs @ form))
        for form in (gain, length)
    )
    neighbours = with_moves(known, above / np.maximum(below, 1e-9 * below.max()), 2)
    groups = [neighbours[novel(neighbours, known)]]
    best = ratios(groups[0]).max(initial=0.0)
    # Dinkelbach's trick makes the ratio a max-cut problem, given a guess of its value.
    for guess in (best / 2, 2 * best):
        one, other = known[rng.integers(len(known), size=(2, 2 * n))]
        starts = shaken(one ^ (other & (rng.random((2 * n, 1)) < 0.5)), rng)
        weights = guess * length - gain
        weights = weights + weights.T
        groups.append(
            improve_cuts(weights, starts, steps=TABU_STEPS, rng=rng, stop=run.stop_flag)[0]
        )
    found = np.concatenate(groups)
    found = found[novel(found, known)]
    values = ratios(found)
    count = min(n + int(BATCH * len(known)), int((values > 0).sum()))
    return found[np.argsort(-values, kind="stable")[:count]]
