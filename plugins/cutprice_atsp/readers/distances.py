"""TSPLIB's rounded distances between points."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cutprice_atsp.assignment import Floats

_PI, _EARTH_RADIUS = 3.141592, 6378.388  # as the format defines them


def _apart(points: Floats, metric: str) -> Floats:
    from scipy.spatial.distance import cdist

    return cdist(points, points, metric)


def _nearest(metric: str) -> Callable[[Floats], Floats]:
    return lambda points: np.floor(_apart(points, metric) + 0.5)


def _geographic(points: Floats) -> Floats:
    """The points are latitude and longitude, as degrees with the minutes after the point."""
    degrees = np.trunc(points)
    north, east = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(east[:, None] - east)
    cosine = (1 + across) * np.cos(north[:, None] - north)
    cosine -= (1 - across) * np.cos(north[:, None] + north)
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


DISTANCES: dict[str, Callable[[Floats], Floats]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), _nearest("euclidean")),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), _nearest("cityblock")),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), _nearest("chebyshev")),
    "CEIL_2D": lambda points: np.ceil(_apart(points, "euclidean")),
    "ATT": lambda points: np.ceil(np.sqrt(_apart(points, "sqeuclidean") / 10)),
    "GEO": _geographic,
}
