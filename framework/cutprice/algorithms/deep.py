"""Deep separation: cut off (1 - w) x + w p, with p inside the hull (MinLA thesis, 4.3.3).

A valid inequality that cuts off that point cuts off x too, and more deeply. Letting p follow x
gives in-out separation (Ben-Ameur and Neto).
"""

from __future__ import annotations

from collections.abc import Callable

from cutprice.model.spaces import Floats, Space


class InnerPoints:
    """The inner point of each space, for the rounds at one node."""

    def __init__(
        self, reference: Callable[[Space], Floats | None], weight: float, follow: float
    ) -> None:
        self._reference = reference
        self._weight = weight
        self._follow = follow
        self._moved: dict[Space, Floats] = {}

    def target(self, space: Space, point: Floats) -> Floats | None:
        """The point to separate in this round, or None if the space has no inner point."""
        inner = self._moved.get(space)
        if inner is None:
            inner = self._reference(space)
        if inner is None:
            return None
        if self._follow:
            inner = self._moved[space] = inner + self._follow * (point - inner)
        return point + self._weight * (inner - point)
