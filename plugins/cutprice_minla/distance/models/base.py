"""The frame of the three methods: a start order, a formulation, and the search."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Order

# SCIP and the framework take some 200 bytes for each.
MOST_ENTRIES = 5e6


class DistanceMethod(cutprice.Method):
    problem = "minla"

    def formulate(self, graph: Graph, start: Order, run: cutprice.Run) -> cutprice.Formulation:
        raise NotImplementedError

    def entries(self, graph: Graph) -> int:
        """About how many coefficients the formulation holds before any cut."""
        raise NotImplementedError

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        if instance.n < 3 or not instance.weights.any():
            run.submit(np.arange(instance.n))
            run.prove_optimal()
            return
        if self.entries(instance) > MOST_ENTRIES:
            raise cutprice.UsageError(
                f"{self.name} would need about {self.entries(instance):.1e} coefficients for "
                f"{instance.n} nodes, and takes at most {MOST_ENTRIES:.1e}. Use the method auto."
            )
        run.submit(np.arange(instance.n))
        run.construct()
        if not (run.solved or run.stopped):
            run.search(self.formulate(instance, run.incumbent, run))
