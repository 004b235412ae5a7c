"""Forbidden arcs as penalties, so that every method sees finite costs."""

from __future__ import annotations

import cutprice
from cutprice_atsp.instance import Atsp, RestrictedAtsp


class ForbiddenArcs(cutprice.Reduction):
    """Let each forbidden arc cost more than any tour that avoids them."""

    name = "forbidden-arcs"
    problem = "atsp"
    always_on = True

    def reduce(self, instance: Atsp) -> cutprice.Reduced | None:
        if not isinstance(instance, RestrictedAtsp):
            return None
        penalised = Atsp(instance.labels, instance.costs, instance.points)
        return cutprice.Reduced(
            [penalised], lambda tours: None if instance.forbidden_arc(tours[0]) else tours[0]
        )
