"""The points that a table's columns of coordinates give, and the distances between points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.memory import require_memory
from cutprice.io.numerals import is_number
from cutprice.io.tabular.columns import Columns
from cutprice.io.tabular.headings import headed

EARTH_RADIUS = 6371.0088  # the mean, in km
METRICS = ("auto", "planar", "great-circle")
_FARTHEST = 1e15


class Points(NamedTuple):
    """A row for each point: x, y and perhaps z; or, if `geographic`, longitude and latitude."""

    coordinates: NDArray[np.float64]
    geographic: bool

    @property
    def metric(self) -> str:
        return "great-circle distances in km" if self.geographic else "Euclidean distances"

    def distances(self, others: Points) -> NDArray[np.float64]:
        """A row for each of these points, and a column for each of the others."""
        from scipy.spatial.distance import cdist

        count = len(self.coordinates) * len(others.coordinates)
        require_memory(48 * count, f"{count:,} distances")
        if not self.geographic:
            return cdist(self.coordinates, others.coordinates)
        chords = cdist(_on_sphere(self.coordinates), _on_sphere(others.coordinates))
        return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chords / 2, 1))


def has_coordinates(headings: Sequence[str]) -> bool:
    axes = (("longitude", "latitude"), ("x", "y"))
    found = any(all(headed(headings, role) for role in pair) for pair in axes)
    return found and not any(map(is_number, headings))


def coordinate_columns(table: Columns, metric: str = "auto") -> list[int]:
    """Longitude and latitude, or x, y and perhaps z. Of both kinds, `metric` picks one."""
    round_ = [table.headed(role) for role in ("longitude", "latitude")]
    flat = [table.headed(role) for role in ("x", "y", "z")]
    chosen = round_ if all(round_) and not (metric == "planar" and all(flat[:2])) else flat
    if not all(chosen[:2]):
        raise table.error("no columns are headed latitude and longitude, or x and y")
    for first, second, *_ in (found for found in chosen if len(found) > 1):
        names = f"'{table.names[first]}' and '{table.names[second]}'"
        raise table.error(f"both {names} hold a coordinate; --set input.ignore=NAME drops one")
    return [found[0] for found in chosen if found]


def read_points(table: Columns, columns: Sequence[int], metric: str = "auto") -> Points:
    """With the metric great-circle, x is the longitude and y the latitude."""
    geographic = metric == "great-circle" or (
        metric == "auto" and columns[0] in table.headed("longitude")
    )
    if geographic:
        axes = [("the longitude", -180.0, 360.0), ("the latitude", -90.0, 90.0)]
    else:
        axes = [("a coordinate", -_FARTHEST, _FARTHEST)] * len(columns)
    values = [table.body.numbers(k, *axis) for k, axis in zip(columns, axes, strict=False)]
    return Points(np.column_stack(values), geographic)


def _on_sphere(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    east, north = np.radians(degrees).T
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
