"""Bounds that rows imply: a_j x_j ≤ side − the least activity of the row's other terms."""

from __future__ import annotations

import numpy as np

from cutprice.algorithms.lp import Mask
from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats

# A row may be violated by this much, and by this share of the size of its terms.
_FEASIBILITY = 1e-6
_ROUNDOFF = 1e-12


class Domains:
    """The rows, each side as one inequality of the form a·x ≤ side."""

    def __init__(self, rows: Inequalities) -> None:
        above = rows.take(np.flatnonzero(np.isfinite(rows.upper)))
        below = rows.take(np.flatnonzero(np.isfinite(rows.lower)))
        self._sides = np.concatenate([above.upper, -below.lower])
        values = np.concatenate([above.values, -below.values])
        lengths = np.concatenate([np.diff(above.indptr), np.diff(below.indptr)])
        self._rows = np.arange(len(lengths)).repeat(lengths)[values != 0]
        self._indices = np.concatenate([above.indices, below.indices])[values != 0]
        self._values = values[values != 0]
        self._rising = self._values > 0

    def tighten(self, lower: Floats, upper: Floats, integer: Mask, passes: int = 4) -> bool:
        """Tighten the bounds in place, and say whether any point is left."""
        rows, indices, values, rising = self._rows, self._indices, self._values, self._rising
        count = len(self._sides)
        for _ in range(passes):
            near, far = lower[indices], upper[indices]
            near, far = np.where(rising, near, far), np.where(rising, far, near)
            terms = values * near
            unbounded = np.isinf(terms)
            terms[unbounded] = near[unbounded] = 0.0
            allowed = _FEASIBILITY + _ROUNDOFF * np.bincount(rows, np.abs(terms), count)
            slack = self._sides - np.bincount(rows, terms, count) + allowed
            infinite_terms = np.bincount(rows[unbounded], minlength=count)
            if ((slack < 0) & (infinite_terms == 0)).any():
                return False
            known = infinite_terms[rows] == unbounded
            found = np.flatnonzero(known & (values * (far - near) > slack[rows]))
            at, up = indices[found], rising[found]
            reach = near[found] + slack[rows[found]] / values[found]
            reach = np.where(integer[at], np.where(up, np.floor(reach), np.ceil(reach)), reach)
            np.minimum.at(upper, at[up], reach[up])
            np.maximum.at(lower, at[~up], reach[~up])
            if (lower[at] > upper[at]).any():
                return False
            if not len(found):
                break
        return True
