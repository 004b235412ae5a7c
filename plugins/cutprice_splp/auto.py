"""The method `auto`."""

from __future__ import annotations

import cutprice
from cutprice_splp.instance import Instance


class Auto(cutprice.Method):
    """The fastest method, which is `lagrangian` on every class of instances that was measured."""

    name = "auto"
    problem = "splp"

    def solve(self, instance: Instance, run: cutprice.Run) -> None:
        run.delegate("lagrangian")
