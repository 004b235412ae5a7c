"""A master that moves coordinates. On k axes, n points make k (n − 1) cuts, in chains.

A step costs n²k, far less than a product with that many cuts, and it needs no pricing: the cuts
change whenever points pass each other. The error is not convex in the coordinates, so the steps
start long and with |t| rounded off near 0, and both shrink as in annealing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice_l1.cuts import CutSum, Floats, Reals
from cutprice_l1.masters import active_set
from cutprice_l1.masters.protocol import Fit, check_stop
from cutprice_l1.programs import TOLERANCE, Program

NAME = "axes"
STEPS = 1000
MOST_ENTRIES = 30_000_000  # cuts times points
# First steps, as shares of the mean distance along one axis.
HOT, WARM = 0.35, 0.03
TAIL, TAIL_FALL = 0.2, 1e-3  # over this last share of the steps, they fall by this factor more
MOMENTUM, MULTIPLIER_RATE = 0.9, 0.02
ATTEMPTS = 4
RECOVERED = 2e-3  # a residual below which few axes are taken to have about the right orders
CLOSE = 0.9 * TOLERANCE


def many_axes(n: int, per_point: float) -> int:
    """A multiple of 16, which suits the processor's vectors."""
    return 16 * math.ceil(min(per_point * n, MOST_ENTRIES / n**2) / 16)


def work(points: Reals, steps: int) -> float:
    return 20.0 * steps * len(points) * points.size


def projections(distances: Floats, count: int, rng: np.random.Generator) -> Reals:
    """The points of classical scaling along random directions, orthogonal as far as possible."""
    values, vectors = _classical_scaling(distances)
    kept = min(count, len(values))
    directions = np.linalg.qr(rng.standard_normal((count, kept)))[0].T
    points = (vectors * np.sqrt(np.maximum(values, 0.0)))[:, :kept] @ directions
    ranks = 2 * np.arange(len(points)) - len(points) + 1
    total = 2 * (ranks @ np.sort(points, axis=0)).sum()
    return (points * distances.sum() / total).astype(np.float32)


def cuts_of(points: Reals) -> CutSum:
    """One cut for each gap between neighbours on an axis."""
    places = np.sort(points.T, axis=1)
    sides = points.T[:, None, :] > places[:, :-1, None]
    gaps = np.diff(places.astype(float), axis=1)
    return CutSum(sides.reshape(-1, len(points)), gaps.ravel()) + CutSum.empty(len(points))


def anneal(
    points: Reals,
    distances: Floats,
    steps: int,
    heat: float,
    run: cutprice.Run,
    *,
    rounding: float = 1.0,
    costs: Program | None = None,
) -> float:
    """Move `points` in place, and return the largest residual.

    They minimise the squared residuals, or else the `costs` of an approximation by the method of
    multipliers. |t| is rounded off over `rounding` times the length of a step.
    """
    target, unit = distances.astype(np.float32), float(distances.mean()) / points.shape[1]
    errors, multipliers = np.zeros_like(target), np.zeros_like(target)
    pull, velocity = np.zeros_like(points), np.zeros_like(points)
    mean_square = 0.0
    with run.timing("master", NAME):
        for step in range(steps):
            check_stop(run)
            left = 1 - step / steps
            length = heat * unit * left * TAIL_FALL ** max(1 - left / TAIL, 0.0)
            _residuals(points, target, errors)
            # A step disturbs each distance by about this much.
            duals = errors / (0.2 * length * math.sqrt(points.shape[1]))
            if costs:
                duals = np.clip(duals + multipliers, -costs.over, costs.under)
                multipliers += MULTIPLIER_RATE * (duals - multipliers)
            duals /= float(np.abs(duals).mean()) + 1e-20
            _pull(points, duals, np.float32(1 / (rounding * length)), pull)
            velocity += (1 - MOMENTUM) * (pull - velocity)
            mean_square += (float(np.vdot(pull, pull)) / pull.size - mean_square) / min(
                step + 1, 99
            )
            points += length / math.sqrt(mean_square + 1e-20) * velocity
    _residuals(points, target, errors)
    return float(np.abs(errors).max())


def closest_points(distances: Floats, count: int, steps: int, run: cutprice.Run) -> Reals:
    """Least squares on many axes, repeated with shorter steps while that halves the residual."""
    points = projections(distances, count, run.rng)
    before, error = math.inf, anneal(points, distances, steps, WARM, run)
    while CLOSE / 2 < error < before / 2:
        before, error = error, anneal(points, distances, steps, min(10 * error, WARM), run)
    return points


def fits(distances: Floats, run: cutprice.Run) -> Iterator[Fit]:
    """Ever longer attempts at an embedding, by turns on few axes and on many.

    A few more axes than classical scaling shows can recover the coordinates that d came from, and
    the active-set master then makes them exact. Many axes suit Euclidean distances.
    """
    n, (values, _) = len(distances), _classical_scaling(distances)
    # The most negative eigenvalue shows how large those of mere noise are.
    values = np.maximum(values[: n // 2], max(-values[-1], 1e-6 * values[0]))
    dimension = 1 + int((values[:-1] / values[1:]).argmax())

    def fit(points: Reals, steps: int) -> Fit:
        cuts = cuts_of(points)
        duals = distances - cuts.distances()
        return Fit(NAME, cuts, float(np.abs(duals).max()), duals, work(points, steps))

    for attempt in range(ATTEMPTS):
        steps = 2 * STEPS * 2**attempt
        count = min(8 * math.ceil(1.2 * dimension / 8), many_axes(n, 1))
        points = projections(distances, count, run.rng)
        anneal(points, distances, 4 * steps, HOT, run, rounding=6.0)
        found = fit(points, 4 * steps)
        if found.residual < RECOVERED and len(found.cuts) <= 2 * active_set.MOST_CUTS:
            yield from active_set.fits(distances, found.cuts, run)
        yield found
        yield fit(points := closest_points(distances, many_axes(n, 2 + attempt), steps, run), steps)


def _classical_scaling(distances: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, falling, and eigenvectors of the Euclidean Gram matrix."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring)
    return values[::-1], vectors[:, ::-1]


@cutprice.kernel(fastmath=True)
def _residuals(points: Reals, target: Reals, residuals: Reals) -> None:
    for i in range(len(points)):
        for j in range(i):
            total = np.float32(0.0)
            for axis in range(points.shape[1]):
                total += abs(points[i, axis] - points[j, axis])
            residuals[i, j] = residuals[j, i] = target[i, j] - total


@cutprice.kernel(fastmath=True)
def _pull(points: Reals, duals: Reals, slope: np.float32, pull: Reals) -> None:
    """The gradient of Σ y_ij ‖x_i − x_j‖₁, with a ramp of this slope in place of the sign."""
    one = np.float32(1.0)
    for i in range(len(points)):
        own, total = points[i], pull[i]
        total[:] = 0.0
        for j in range(len(points)):
            other, dual = points[j], duals[i, j]
            for axis in range(len(own)):
                total[axis] += dual * min(max((own[axis] - other[axis]) * slope, -one), one)
