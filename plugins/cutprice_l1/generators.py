"""The random distances of Hansen and Perron's Section 5."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_l1.cuts import CutSum, Floats, smaller_sizes
from cutprice_l1.distances import MOST_POINTS

CUTS_AT_ONCE = 10_000


class _Family(cutprice.Generator):
    problem = "l1"
    n = cutprice.Option(20, "The number of points.", minimum=2, maximum=MOST_POINTS)

    def generate(self, rng: np.random.Generator) -> str:
        rows = self.distances(rng).astype(np.int64).tolist()
        return "".join(",".join(map(str, row)) + "\n" for row in rows)

    def distances(self, rng: np.random.Generator) -> Floats:
        """Whole numbers, so that the file is exactly as embeddable as its construction."""
        raise NotImplementedError


class SumOfCuts(_Family):
    """Method 1: random cuts with weights from 1 to 1000; always embeddable."""

    name = "method1"
    cuts = cutprice.Option(0, "The number of cuts; 0 for one per pair.", minimum=0, maximum=1e7)

    def distances(self, rng: np.random.Generator) -> Floats:
        total, left = np.zeros((self.n, self.n)), self.cuts or self.n * (self.n - 1) // 2
        while left:
            sides = rng.random((min(left, CUTS_AT_ONCE), self.n)) < 0.5
            sides = sides[smaller_sizes(sides) > 0]
            total += CutSum(sides, rng.integers(1, 1001, len(sides)).astype(float)).distances()
            left -= len(sides)
        return total


class RandomPoints(_Family):
    """Method 2: the ℓ1 distances of random points in a cube; always embeddable."""

    name = "method2"
    dimensions = cutprice.Option(10, "The dimension of the cube.", minimum=1, maximum=10_000)

    def distances(self, rng: np.random.Generator) -> Floats:
        from scipy.spatial.distance import cdist

        points = rng.integers(10_000, size=(self.n, self.dimensions))
        return cdist(points, points, "cityblock")


class RandomDistances(_Family):
    """Method 3: independent distances from 1 to 10000; hardly ever a metric."""

    name = "method3"

    def distances(self, rng: np.random.Generator) -> Floats:
        upper = np.triu(rng.integers(1, 10_001, size=(self.n, self.n)), 1)
        return (upper + upper.T).astype(float)


class _Violation(_Family):
    """Two hidden groups of k + 1 and k points: far apart within a group, and close across.

    With all distances between `near` and `far`, no smaller hypermetric inequality can fail.
    """

    group: int
    near, far = 10_000, 0

    def distances(self, rng: np.random.Generator) -> Floats:
        size, spread = 2 * self.group + 1, 300
        if self.n < size:
            raise cutprice.UsageError(f"a {self.name} inequality needs n of at least {size}")
        noise = rng.integers(spread, size=(self.n, self.n))
        matrix = (self.near + self.far - spread) // 2 + noise
        points, larger = rng.permutation(self.n)[:size], np.arange(size) <= self.group
        planted = np.ix_(points, points)
        same = np.equal.outer(larger, larger)
        matrix[planted] = np.where(same, self.far - noise[planted], self.near + noise[planted])
        upper = np.triu(matrix, 1)
        return (upper + upper.T).astype(float)


class Pentagonal(_Violation):
    """A metric that violates a pentagonal inequality."""

    name = "pentagonal"
    group, far = 2, 18_000


class Heptagonal(_Violation):
    """A metric that satisfies all pentagonal inequalities and violates a heptagonal one."""

    name = "heptagonal"
    group, far = 3, 15_000
