"""The book's two lower bounds, for a core with finite fallbacks.

The Khachaturov-Minoux bound (Lemma 3.2) holds for any supermodular function: start from no site
open and subtract the most that each could save, or from all open and subtract the most that
closing each could save. Erlenkotter's is in `dual_ascent`.
"""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_splp.dual_ascent import Duals, dual_ascent
from cutprice_splp.site_lists import CLOSED, Core

BOUNDS = ("erlenkotter", "khachaturov-minoux")
# Ascent by single levels is quadratic in a list's length: too slow above so many pairs.
LARGE = 200_000


@cutprice.kernel
def khachaturov_minoux(core: Core, least: np.ndarray, most: np.ndarray) -> float:
    """The bound, given the sites' `savings`."""
    from_none = from_all = core.constant[0]
    for j in range(core.size[1]):
        from_none += core.fallback[j]
        from_all += core.cost[core.start[j]]
    for i in range(core.size[0]):
        from_none -= max(most[i], 0.0)
        from_all += core.fixed[i] + min(least[i], 0.0)
    return max(from_none, from_all)


@cutprice.kernel
def lower_bound(
    core: Core,
    least: np.ndarray,
    most: np.ndarray,
    duals: Duals,
    adjustments: int,
    stop: np.ndarray,
) -> float:
    """Erlenkotter's bound, or Khachaturov and Minoux's if `adjustments` is negative.

    `duals.chosen` receives a solution.
    """
    if adjustments >= 0:
        haste = int(core.start[core.size[1]] > core.start[0] + LARGE)
        return dual_ascent(core, duals, adjustments, haste, stop)
    for i in range(core.size[0]):
        duals.chosen[i] = CLOSED
    return khachaturov_minoux(core, least, most)
