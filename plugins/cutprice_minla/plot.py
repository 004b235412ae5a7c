"""The picture of an order."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import cost, positions
from cutprice_minla.problem import MinLA

MOST_LABELS = 70
LONGEST_LABEL = 18
MOST_ARCS = 5000  # the dearest are drawn
INK, PROFILE = "#333333", "#8fb8d8"


class ArcDiagram(cutprice.Plot):
    """The nodes on a line with the edges as arcs, and below it the weight that crosses each gap."""

    name = "arcs"
    problem = "minla"

    def draw(self, figure: Any, instance: Graph, solution: Mapping[str, Any]) -> None:
        graph, order = instance, MinLA().decode(instance, solution)
        left, right = np.sort(positions(order)[graph.edges], axis=1).T + 1
        above, below = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
        _draw_arcs(above, left, right, graph.weights)
        places = np.arange(1, graph.n + 1)
        area = np.clip(900 / (graph.n + 1), 1, 40)
        above.scatter(places, np.zeros(graph.n), area, INK, linewidths=0, zorder=3, clip_on=False)
        omitted = f" (the {MOST_ARCS} dearest edges are drawn)" if graph.m > MOST_ARCS else ""
        above.set_title(f"An order of cost {cost(graph, order):.12g}{omitted}")
        above.set_axis_off()

        opened, closed = (np.bincount(end, graph.weights, graph.n + 1) for end in (left, right))
        crossing = np.cumsum(opened - closed)[1:]
        below.fill_between(places, crossing, step="post", color=PROFILE, linewidth=0)
        below.set_ylabel("weight across")
        below.set_ylim(bottom=0)
        below.set_xlim(0.5 - graph.n / 100, 0.5 + max(graph.n, 1) * 1.01)
        below.spines[["top", "right"]].set_visible(False)
        if graph.n > MOST_LABELS:
            below.set_xlabel("position")
            return
        names = [_shortened(str(graph.labels[node])) for node in order]
        upright = graph.n * (max(map(len, names), default=0) + 1) > 90
        size = min(9, 11 - graph.n / 13)
        below.set_xticks(places, names, rotation=90 * upright, fontsize=size)
        below.set_xlabel("nodes from left to right")


def _draw_arcs(axes: Any, left: Any, right: Any, weights: Any) -> None:
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    shown = np.argsort(weights * (right - left))[-MOST_ARCS:]
    left, right, weights = left[shown, None], right[shown, None], weights[shown]
    angles, radius = np.linspace(0, np.pi, 33), (right - left) / 2
    arcs = np.stack([left + radius * (1 - np.cos(angles)), radius * np.sin(angles)], axis=-1)
    tallest = radius.max(initial=0.5)
    thickest = np.clip(16 / np.sqrt(len(shown) + 1), 0.25, 2.5)
    widths = thickest * (0.25 + 0.75 * weights / (weights.max(initial=0) or 1))
    colours = colormaps["plasma"](0.8 * np.sqrt(radius[:, 0] / tallest))
    axes.add_collection(LineCollection(list(arcs), colors=colours, linewidths=widths))
    axes.set_ylim(0, 1.05 * tallest)


def _shortened(label: str) -> str:
    return label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
