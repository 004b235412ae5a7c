"""The frame of the three methods: a start order, a formulation, and the search."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Order

# Below the root these families cost more than they gain.
_WEAK = (
    "bridge path-star subtour hypermetric clique cycle wheel prism diamond cycle-star"
    " cycle-with-legs"
)
ROOT_ONLY: Mapping[str, object] = {f"{name}.frequency": 0 for name in _WEAK.split()}
# These LPs are so degenerate that the simplex does best on few cuts at a time.
SIMPLEX_OPTIONS: Mapping[str, object] = {"separation.max_cuts": 150, "pricing.smoothing": "off"}


class DistanceMethod(cutprice.Method):
    problem = "minla"

    def formulate(
        self, graph: Graph, start: Order, run: cutprice.Run
    ) -> cutprice.Formulation | None:
        """The model; None if the run stopped while it was built."""
        raise NotImplementedError

    def memory(self, graph: Graph) -> float:
        """About how many bytes the model and its cuts take."""
        raise NotImplementedError

    def solve(self, instance: Graph, run: cutprice.Run) -> None:
        if instance.n < 3 or not instance.weights.any():
            run.submit(np.arange(instance.n))
            run.prove_optimal()
            return
        cutprice.require_memory(self.memory(instance), f"{self.name} on {instance.n} nodes")
        run.submit(np.arange(instance.n))
        run.construct()
        if run.solved or run.stopped:
            return
        formulation = self.formulate(instance, run.incumbent, run)
        if formulation is not None and not run.stopped:
            run.search(formulation)
