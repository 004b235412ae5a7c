"""An instance, and the step to it from the costs as they were given."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import cutprice
from cutprice.io import Reading
from cutprice.io.tabular import empty_triangle, forbid_marked
from cutprice_atsp.assignment import Floats, Ints
from cutprice_cancellation import accurate_sum

LARGEST_COST = 1e150
BYTES_PER_COST = 48


@dataclass(frozen=True, eq=False)
class Atsp:
    """The cities' labels, the costs with infinity on the diagonal, and any points to draw at."""

    labels: tuple[Hashable, ...]
    costs: Floats
    points: Floats | None = None

    @classmethod
    def of(
        cls, matrix: Any, labels: Sequence[Hashable] | None = None, points: Floats | None = None
    ) -> Atsp:
        """Infinity forbids an arc. Raises InputError."""
        costs = np.array(matrix, np.float64, order="C")
        require_square(costs)
        names = tuple(range(1, len(costs) + 1) if labels is None else labels)
        np.fill_diagonal(costs, 0.0)
        forbidden = costs == np.inf
        for i, j in np.argwhere(~(np.abs(costs) < LARGEST_COST) & ~forbidden)[:1]:
            raise cutprice.InputError(
                f"the cost from {names[i]} to {names[j]} must be a number below {LARGEST_COST}"
                f" in size, not {costs[i, j]}"
            )
        if forbidden.any():
            # A tour with one such arc costs more than any tour with none.
            costs[forbidden] = 2 * len(costs) * (np.abs(costs[~forbidden]).max() or 1.0)
        np.fill_diagonal(costs, np.inf if len(costs) > 1 else 0.0)
        if forbidden.any():
            return RestrictedAtsp(names, costs, points, forbidden=forbidden)
        return Atsp(names, costs, points)

    @property
    def n(self) -> int:
        return len(self.labels)

    def length(self, order: Ints) -> float:
        return accurate_sum(self.costs[order, np.roll(order, -1)])

    def forbidden_arc(self, order: Ints) -> tuple[Hashable, Hashable] | None:
        """The labels of the tour's first arc that is forbidden."""
        return None


@dataclass(frozen=True, eq=False, kw_only=True)
class RestrictedAtsp(Atsp):
    """An instance with `forbidden` arcs, for which `costs` holds a penalty."""

    forbidden: NDArray[np.bool_]

    def forbidden_arc(self, order: Ints) -> tuple[Hashable, Hashable] | None:
        following = np.roll(order, -1)
        for k in np.flatnonzero(self.forbidden[order, following]):
            return self.labels[order[k]], self.labels[following[k]]
        return None


class Costs(NamedTuple):
    """A square matrix with NaN where no cost is given. `typed` says that it is from a table."""

    labels: Sequence[Hashable]
    values: Floats
    typed: bool = True

    def completed(self, reading: Reading, mirror: str) -> Atsp:
        """Mirror the costs that are given one way, if that is meant, and forbid the other arcs."""
        costs = self.values.copy()
        np.fill_diagonal(costs, 0.0)
        absent, half = np.isnan(costs), empty_triangle(costs)
        one_way = absent.any() and not np.triu(~absent & ~absent.T, 1).any()
        if half is not None and not absent[half].any():
            # An array may well hold zeros that are meant, if it is tiny or has few values.
            meant = not self.typed and (len(costs) < 4 or len(set(costs.T[half]) - {0}) < 3)
            if mirror == "yes" or (mirror == "auto" and not meant):
                costs = np.where(half, costs.T, costs)
                if mirror == "auto":
                    reading.warn(
                        "one triangle is all zeros, so the other gives the costs both ways"
                        " (--set mirror=no makes the zeros free arcs)"
                    )
            elif mirror == "auto":
                reading.warn(
                    "one triangle is all zeros; --set mirror=yes takes the other both ways"
                )
        elif mirror == "yes" or (mirror == "auto" and half is not None):
            costs = np.where(absent, costs.T, costs)
            reading.note("a cost that is given one way holds both ways")
        elif mirror == "auto" and one_way and not (absent & absent.T).any():
            costs = np.where(absent, costs.T, costs)
            reading.warn(
                "each pair has one cost, which was taken both ways (see the option mirror)"
            )
        elif mirror == "auto" and one_way:
            reading.warn("no pair has a cost both ways; --set mirror=yes makes each arc two-way")
        return Atsp.of(forbid_marked(reading, costs), self.labels)


def require_square(costs: Floats) -> None:
    if costs.ndim != 2 or costs.shape[0] != costs.shape[1] or not costs.size:
        raise cutprice.InputError(f"the costs must be square, not of shape {costs.shape}")
