"""The picture of a chosen set."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

import cutprice
from cutprice_submodular.qcp.problem import Qcp, QuadraticCostPartition

KEPT, COST, LEFT_OUT = "#2a6fb0", "#f0b64d", "#a9afb6"
MOST_LEFT_OUT = 15
MOST_LABELS = 60


class PartitionPlot(cutprice.Plot):
    """The profit of each chosen variable, and of the best others, and what the pairs take of it."""

    name = "partition"
    problem = "qcp"

    def draw(self, figure: Any, instance: Qcp, solution: Mapping[str, Any]) -> None:
        chosen = QuadraticCostPartition().decode(instance, solution)
        net, ones = instance.increments(chosen), int(chosen.sum())
        shown = np.lexsort((-net, ~chosen))[: ones + MOST_LEFT_OUT]
        places, inside = np.arange(len(shown)), chosen[shown]
        axes = figure.add_subplot()
        for among, colour, label in ((inside, KEPT, "chosen"), (~inside, LEFT_OUT, "next best")):
            if among.any():
                profits = instance.profits[shown[among]]
                axes.bar(places[among], profits, color=colour, label=f"profit, {label}")
        marker = {"color": COST, "edgecolors": "#333333", "linewidths": 0.4, "zorder": 3}
        size = min(36, 2000 / (len(shown) + 1))
        axes.scatter(places, net[shown], size, label="less its costs with the chosen", **marker)
        axes.axhline(0, color="#333333", linewidth=0.6)
        named = shown if len(shown) <= MOST_LABELS else shown[:0]
        labels = [str(instance.graph.labels[i]) for i in named]
        axes.set_xticks(places[: len(named)], labels, rotation=90, fontsize="small")
        axes.set_title(f"{ones} of {len(chosen)} variables, worth {instance.value(chosen):.12g}")
        axes.legend(frameon=False, fontsize="small", ncols=3)
        axes.margins(y=0.15)
        axes.spines[["top", "right"]].set_visible(False)
