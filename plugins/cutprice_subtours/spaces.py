"""The spaces of connected graphs and of routes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cutprice

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class Connected(cutprice.Space):
    """Coordinate k ≥ 0 is the use of the edge, or the arc, from `tails[k]` to `heads[k]`.

    Every feasible point leaves each proper set of the nodes 0 to n − 1 at least `times` times. An
    arc leaves only the sets that hold its tail. With a `root`, only the sets that hold it count.
    """

    def __init__(
        self,
        n: int,
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        directed: bool = False,
        times: float = 1,
        root: int | None = None,
    ) -> None:
        self.n, self.directed, self.times, self.root = int(n), directed, times, root
        self.tails: Ints = _nodes(tails, n)
        self.heads: Ints = _nodes(heads, n)
        if len(self.tails) != len(self.heads):
            raise ValueError(f"there are {len(self.tails)} tails, but {len(self.heads)} heads")
        if root is not None:
            _nodes([root], n)
        if not 0 < times < math.inf:
            raise ValueError(f"times must be a positive number, not {times}")
        super().__init__(len(self.tails))


class Routes(Connected):
    """Closed routes from the `depot` that together visit each other node once; without one, a tour.

    The model must hold the degree equations: each node but the depot is entered once and left once,
    or meets two edges. The depot is the space's `root`.
    """

    def __init__(
        self,
        n: int,
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        directed: bool,
        depot: int | None = None,
    ) -> None:
        super().__init__(n, tails, heads, directed=directed, times=1 if directed else 2, root=depot)


def _nodes(given: ArrayLike, n: int) -> Ints:
    nodes = np.asarray(given)
    if nodes.ndim != 1 or not np.isin(nodes, np.arange(n)).all():
        raise ValueError(f"nodes must be given as a list of numbers from 0 to {n - 1}")
    return nodes.astype(np.int64)
