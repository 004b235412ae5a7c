"""Feasibility by non-negative least squares, with accelerated projected gradients.

The residual R is measured as tr(KRKR), where K inverts the Gram matrix of the distances. That is
the inverse covariance of the cuts of a realisation if their signs behave like Gaussians, so points
deep in the cone take a few hundred steps at any size. Pricing is on the gradient in that norm.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_l1.cuts import (
    CutSum,
    Floats,
    Sides,
    combine,
    cut_values,
    distinct,
    novel,
    quadratic_forms,
    signs_of,
    singletons,
)
from cutprice_l1.masters.protocol import Fit, check_stop, has_stalled
from cutprice_l1.pricing.heuristic import shaken, with_moves
from cutprice_maxcut import improve_cuts

NAME = "first-order"
STEPS_PER_ROUND = 60
EIGENVALUE_FLOOR = 0.1  # of the mean eigenvalue of the Gram matrix
MOST_ENTRIES = 20_000_000  # cuts times points, in one batch
SAMPLES, BATCH = 2.2, 0.3  # per pair: the cuts drawn at the start, and added in a round


class _Norm:
    def __init__(self, distances: Floats) -> None:
        n = len(distances)
        centring = np.eye(n) - 1 / n
        gram = -centring @ distances @ centring
        mean = gram.trace() / (n - 1)
        values, vectors = np.linalg.eigh(gram + mean / n)
        self.inverse = (vectors / np.maximum(values / mean, EIGENVALUE_FLOOR)) @ vectors.T
        self._diagonal_solver = np.linalg.inv(self.inverse**2)
        # All cuts share a large component along d, which would dwarf their differences.
        along = self._whitened(distances)
        self._along = along * np.sqrt((1 - 2 / n**2) / np.vdot(along, distances))

    def gradient(self, residual: Floats) -> Floats:
        return self._whitened(residual) - self._along * np.vdot(self._along, residual)

    def of_cuts(self, signs: Floats) -> Floats:
        """About the squared norm of each cut, up to one factor."""
        return quadratic_forms(signs, self.inverse) ** 2

    def _whitened(self, residual: Floats) -> Floats:
        """K(R + U)K for the diagonal U that minimises the norm: no row binds the diagonal."""
        product = self.inverse @ residual @ self.inverse
        product -= (self.inverse * (self._diagonal_solver @ product.diagonal())) @ self.inverse
        np.fill_diagonal(product, 0.0)
        return (product + product.T) / 2


def round_work(n: int, cuts: int) -> float:
    return 2.0 * STEPS_PER_ROUND * cuts * n * n


def fits(distances: Floats, start: CutSum | None, run: cutprice.Run) -> Iterator[Fit]:
    """Ever closer fits, until the residual stops falling."""
    n, norm = len(distances), _Norm(distances)
    pairs = n * (n - 1) // 2
    if start:
        sides, weights = start.sides, start.weights
    else:
        count = min(int(SAMPLES * pairs), MOST_ENTRIES // n)
        sides = distinct(singletons(n), _samples(distances, count, run.rng))
        weights = np.zeros(len(sides))
    errors: list[float] = []
    while True:
        with run.timing("master", NAME):
            signs = signs_of(sides)
            weights = _descend(distances, signs, weights, norm, run)
            residual = distances - combine(signs, weights)
            duals = norm.gradient(residual)
            cuts = CutSum(sides, weights).above(0.0)
        yield Fit(NAME, cuts, float(np.abs(residual).max()), duals, round_work(n, len(sides)))
        errors.append(float(np.vdot(residual, duals)))
        # The dearer the interior-point master that would take over, the more patience.
        if has_stalled(errors, max(2, pairs // 500), 0.2) or not len(cuts):
            return
        with run.timing("pricer", "local-search") as row:
            count = min(int(BATCH * pairs) + 20, MOST_ENTRIES // n // 8)
            fresh = _price(duals, cuts.sides, count, norm, run)
            row.found += len(fresh)
        sides = np.concatenate([cuts.sides, fresh])
        weights = np.pad(cuts.weights, (0, len(fresh)))
        cutprice.require_memory(40 * sides.size, f"the first-order master for {n} points")


def _descend(
    distances: Floats, signs: Floats, weights: Floats, norm: _Norm, run: cutprice.Run
) -> Floats:
    """FISTA with restarts. The step shrinks whenever the curvature along it proves too high."""
    scales = 1 / norm.of_cuts(signs)
    # Steps only need a few digits, since each round starts from an exact residual.
    rough = signs.astype(np.float32)

    def times(move: Floats) -> Floats:
        return combine(rough, move.astype(np.float32)).astype(float)

    def transposed(matrix: Floats) -> Floats:
        return cut_values(rough, matrix.astype(np.float32)) * scales

    probe, curvature = run.rng.standard_normal(len(signs)) * np.sqrt(scales), 1.0
    for _ in range(4):
        check_stop(run)
        image = transposed(norm.gradient(times(probe)))
        curvature = np.sqrt((image**2 / scales).sum() / (probe**2 / scales).sum())
        probe = image / curvature
    curvature *= 1.1
    duals = norm.gradient(distances - combine(signs, weights))
    ahead, duals_ahead, age = weights, duals, 0
    for _ in range(STEPS_PER_ROUND):
        ascent = transposed(duals_ahead)
        while True:
            check_stop(run)
            following = np.maximum(ahead + ascent / curvature, 0.0)
            move = following - ahead
            change = times(move)
            dual_change = norm.gradient(change)
            if np.vdot(change, dual_change) / 2 <= 1.2 * curvature * (move**2 / scales).sum():
                break
            curvature *= 1.5
        next_duals = duals_ahead - dual_change
        age = 0 if (move / scales) @ (following - weights) < 0 else age + 1
        momentum = age / (age + 3)
        ahead = following + momentum * (following - weights)
        duals_ahead = next_duals + momentum * (next_duals - duals)
        weights, duals = following, next_duals
    return weights


def _price(duals: Floats, known: Sides, count: int, norm: _Norm, run: cutprice.Run) -> Sides:
    starts = shaken(known[run.rng.integers(len(known), size=count)], run.rng)
    optima, _ = improve_cuts(duals, starts, rng=run.rng, stop=run.stop_flag)
    signs = signs_of(known)
    found = np.concatenate([optima, with_moves(known, signs * (signs @ duals))])
    found = found[novel(found, known)]
    signs = signs_of(found)
    gains = cut_values(signs, duals) / np.sqrt(norm.of_cuts(signs))
    return found[np.argsort(-gains, kind="stable")[: min(count, int((gains > 0).sum()))]]


def _samples(distances: Floats, count: int, rng: np.random.Generator) -> Sides:
    """Random hyperplane cuts that separate each pair with a chance in proportion to d."""
    n = len(distances)
    total = max(2 * distances.sum() / (n * (n - 1)), distances.max())
    values, vectors = np.linalg.eigh(np.cos(np.pi * distances / total))
    return rng.standard_normal((count, n)) @ (vectors * np.sqrt(np.maximum(values, 0))).T > 0
