"""The book's families of random instances (Goldengorin and Pardalos, Section 4.5)."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice import Option
from cutprice_splp.readers import format_ufllib

_MOST = 5000

# Table 4.4: sites, clients, and the range of the fixed costs.
_BILDE_KRARUP = {
    "B": (50, 100, 1000, 10000),
    "C": (50, 100, 1000, 2000),
    **{f"D{q}": (30, 80, 1000 * q, 1000 * q) for q in range(1, 11)},
    **{f"E{q}": (50, 100, 1000 * q, 1000 * q) for q in range(1, 11)},
}

# Table 4.6: size, density, and the mean and standard deviation of the fixed costs.
_GALVAO_RAGGI = (
    (10, 0.300, 4.3, 2.3),
    (20, 0.150, 9.4, 4.8),
    (30, 0.100, 13.9, 7.4),
    (50, 0.061, 25.1, 14.1),
    (70, 0.043, 42.3, 20.7),
    (100, 0.025, 51.7, 28.9),
    (150, 0.018, 186.1, 101.5),
    (200, 0.015, 149.5, 94.4),
)

# Table 4.9: instance i of a set has the fixed cost a + b i.
_KOERKEL = {
    "1": (141, 6.6),
    "2": (174, 6.6),
    "3": (207, 6.6),
    "4": (174, 66),
    "10": (7170, 660),
    "11": (7120.5, 333.3),
    "12": (8787, 333.3),
}


class BildeKrarup(cutprice.Generator):
    """Uniform costs from 0 to 1000, in the 22 types of Bilde and Krarup."""

    name = "bilde-krarup"
    problem = "splp"
    type = Option("B", "The type, which sets size and fixed costs.", choices=tuple(_BILDE_KRARUP))
    sites = Option(0, "The number of sites; 0 for the type's.", minimum=0, maximum=_MOST)
    clients = Option(0, "The number of clients; 0 for the type's.", minimum=0, maximum=_MOST)

    def generate(self, rng: np.random.Generator) -> str:
        sites, clients, low, high = _BILDE_KRARUP[self.type]
        costs = rng.integers(0, 1001, (self.sites or sites, self.clients or clients))
        fixed = rng.integers(low, high + 1, len(costs))
        return format_ufllib(f"{self.name}-{self.type}", fixed, costs)


class GalvaoRaggi(cutprice.Generator):
    """Shortest paths in a sparse random network, with normally distributed fixed costs."""

    name = "galvao-raggi"
    problem = "splp"
    size = Option(50, "The number of nodes, each a site and a client.", minimum=1, maximum=_MOST)

    def generate(self, rng: np.random.Generator) -> str:
        from scipy.sparse import csgraph

        size = self.size
        # Other sizes take the mean degree of the nearest one, and its costs in proportion.
        listed, density, mean, deviation = min(_GALVAO_RAGGI, key=lambda row: abs(row[0] - size))
        scale = size / listed
        linked = np.zeros((size, size), bool)
        linked[np.arange(1, size), rng.integers(np.arange(1, size))] = True  # a spanning tree
        unlinked = np.flatnonzero(np.tri(size, k=-1, dtype=bool) & ~linked)
        further = round(density * (listed - 1) * size / 2) - (size - 1)
        linked.flat[rng.choice(unlinked, np.clip(further, 0, len(unlinked)), replace=False)] = True
        longest = round((500 if listed == 150 else listed) * scale)
        lengths = linked * rng.integers(1, longest + 1, linked.shape)
        costs = csgraph.shortest_path(lengths, method="D", directed=False)
        fixed = np.maximum(np.round(scale * rng.normal(mean, deviation, size)), 0.0)
        return format_ufllib(f"{self.name}-{size}", fixed + 0.0, costs)


class Koerkel(cutprice.Generator):
    """Rounded distances between random points of a rectangle, with equal fixed costs."""

    name = "koerkel"
    problem = "splp"
    size = Option(65, "The number of points, each a site and a client.", minimum=1, maximum=_MOST)
    set = Option("1", "The set of instances, which sets the fixed cost.", choices=tuple(_KOERKEL))
    member = Option(
        1, "The instance of the set, which raises the fixed cost.", minimum=1, maximum=5
    )
    width = Option(700.0, "The width of the rectangle.", minimum=0, maximum=1e12)
    height = Option(1300.0, "The height of the rectangle.", minimum=0, maximum=1e12)

    def generate(self, rng: np.random.Generator) -> str:
        x, y = rng.random((2, self.size)) * [[self.width], [self.height]]
        costs = np.round(np.hypot(x[:, None] - x, y[:, None] - y))
        base, increase = _KOERKEL[self.set]
        fixed = np.full(self.size, round(base + increase * self.member))
        return format_ufllib(f"{self.name}-{self.size}-{self.set}-{self.member}", fixed, costs)
