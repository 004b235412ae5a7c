"""The LP of `lp=proximal`, which the framework solves on its first-order engine."""

from __future__ import annotations

import math

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.space import ProximalEdgeSpace


class ProximalRelaxation(cutprice.Relaxation):
    """The LP over the separators' cuts, on the first-order engine."""

    name = "proximal-lp"
    problem = "maxcut"
    space = ProximalEdgeSpace
    is_master = True
    sweeps = cutprice.Option(
        75, "Passes over the rows per round; large graphs get a multiple.", minimum=1
    )
    min_gain = cutprice.Option(
        0.6, "Branch when three rounds close less of a node's gap than this.", minimum=0, maximum=1
    )
    min_root_gain = cutprice.Option(0.02, "The same at the root.", minimum=0, maximum=1)

    def defaults(self, graph: Graph) -> dict[str, object]:
        """The formulation's options."""
        # Separation grows faster with the graph than a sweep does, so larger LPs get more work.
        factor = min(max(math.sqrt(graph.n / 200), 1), 6)
        return {
            "lp.engine": "first-order",
            "lp.sweeps": round(self.sweeps * factor),
            "separation.tailing_rounds": 3,
            "separation.tailing_gain": self.min_root_gain,
            "separation.node_tailing_gain": self.min_gain,
            "separation.max_age": 3,
            "tree.fixing": False,  # left to `reduced-cost`
        }
