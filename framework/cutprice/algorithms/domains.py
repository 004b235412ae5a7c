"""Bounds that rows imply: a_j x_j ≤ side − the least activity of the row's other terms."""

from __future__ import annotations

import numpy as np

from cutprice.algorithms.lp import Mask
from cutprice.model.inequalities import Inequalities
from cutprice.model.spaces import Floats

# A row may be violated by this much, and by this share of the size of its terms.
_FEASIBILITY = 1e-6
_ROUNDOFF = 1e-12
BIG_M = 1e5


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


def without_big_m(rows: Inequalities, lower: Floats, upper: Floats, integer: Mask) -> Inequalities:
    """The same integer points, with each huge coefficient cut to what makes its row hold anyway.

    Scaled down by its big M, a row would hide all its other terms in the LP's tolerance.
    """
    rows = Inequalities.of([rows])
    for entry in np.flatnonzero((np.abs(rows.values) > BIG_M) & integer[rows.indices]).tolist():
        row = int(np.searchsorted(rows.indptr, entry, "right")) - 1
        if np.isfinite(rows.lower[row]) == np.isfinite(rows.upper[row]):
            continue
        sign, sides = (1.0, rows.upper) if np.isfinite(rows.upper[row]) else (-1.0, rows.lower)
        first, at = rows.indptr[row], rows.indices[rows.indptr[row] : rows.indptr[row + 1]]
        values = sign * rows.values[first : first + len(at)]
        worst = np.where(values > 0, upper[at], np.where(values < 0, lower[at], 0.0))
        if not np.isfinite(worst).all():
            continue
        big, tight_at = values[entry - first], worst[entry - first]
        others = np.delete(values * worst, entry - first)
        room = sign * sides[row] - big * tight_at
        needed = max(others.sum() - room, 0.0) + _ROUNDOFF * np.abs(others).sum() + 1.0
        if needed < abs(big) and abs(tight_at) <= 1:
            rows.values[entry] = sign * np.copysign(needed, big)
            sides[row] = sign * (room + np.copysign(needed, big) * tight_at)
    return rows
