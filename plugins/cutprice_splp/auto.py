"""The method `auto`."""

from __future__ import annotations

import cutprice
from cutprice_splp.instance import Instance
from cutprice_splp.linear.sites import MOST_PAIRS


class Auto(cutprice.Method):
    """`lagrangian`, the fastest on every class measured, unless a user's component needs an LP."""

    name = "auto"
    problem = "splp"

    def solve(self, instance: Instance, run: cutprice.Run) -> None:
        linear = ["branch-and-cut", "branch-and-price"] if instance.costs.size <= MOST_PAIRS else []
        run.delegate(run.preferred("lagrangian", *linear))
