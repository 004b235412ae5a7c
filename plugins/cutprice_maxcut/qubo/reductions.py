"""The constant of the objective, which no method needs to know."""

from __future__ import annotations

import cutprice
from cutprice_maxcut.qubo.polynomial import Polynomial


class Constant(cutprice.Reduction):
    """Take the constant out of the function."""

    name = "constant"
    problem = "qubo"
    always_on = True

    def reduce(self, instance: Polynomial) -> cutprice.Reduced | None:
        if not instance.constant:
            return None
        return cutprice.Reduced(
            [instance.with_constant(0)], lambda ones: ones[0], instance.constant
        )
