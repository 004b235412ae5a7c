"""The picture of a cut."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

import cutprice
from cutprice_graphs import Graph, layout
from cutprice_maxcut.arrays import Floats, Side
from cutprice_maxcut.problem import MaxCut, cut_edges

SIDE_COLOURS = ("#f0b64d", "#8fc7ea")
CUT, UNCUT = "#b5342a", "#a9afb6"
MOST_LABELS = 80
MOST_EDGES = 20000  # the heaviest are drawn
TWO_ARCS_FROM = 0.3  # the density at which a layout by distances shows nothing


class CutPlot(cutprice.Plot):
    """The graph with its two sides in two colours, and the cut edges marked."""

    name = "cut"
    problem = "maxcut"

    def draw(self, figure: Any, instance: Graph, solution: Mapping[str, Any]) -> None:
        from matplotlib.collections import LineCollection

        graph, side = instance, MaxCut().decode(instance, solution)
        dense = graph.n > 8 and 2 * graph.m > TWO_ARCS_FROM * graph.n * (graph.n - 1)
        points = _two_arcs(side) if dense else layout(graph)
        cut, size = cut_edges(graph, side), np.abs(graph.weights)
        shown = np.zeros(graph.m, dtype=np.bool_)
        shown[np.argsort(-size)[:MOST_EDGES]] = True
        thickest = np.clip(17 / np.sqrt(graph.m + 1), 0.3, 2.5)
        widths = thickest * (0.3 + 0.7 * size / (size.max(initial=0) or 1))

        axes = figure.add_subplot()
        for among, colour, name in ((~cut, UNCUT, "uncut"), (cut, CUT, "cut")):
            for negative in (False, True):
                chosen = among & ((graph.weights < 0) == negative)
                if chosen.any():
                    lines = LineCollection(
                        list(points[graph.edges[chosen & shown]]),
                        colors=colour,
                        linewidths=widths[chosen & shown],
                        linestyles="dashed" if negative else "solid",
                        label=f"{chosen.sum()} {name}{', negative' if negative else ''}",
                    )
                    axes.add_collection(lines)
        labelled = graph.n <= MOST_LABELS
        area = np.clip((9000 if labelled else 4000) / (graph.n + 1), 2, 300)
        for members, colour, marker in zip((side, ~side), SIDE_COLOURS, "os", strict=True):
            label = f"{members.sum()} nodes"
            style = {"edgecolors": "#333333", "linewidths": min(0.5, area / 40), "zorder": 3}
            axes.scatter(*points[members].T, area, colour, marker=marker, label=label, **style)
        for point, node in zip(points, graph.labels if labelled else (), strict=False):
            axes.text(*point, str(node), ha="center", va="center", fontsize=7 - graph.n / 40)

        omitted = f" (the {MOST_EDGES} heaviest edges are drawn)" if graph.m > MOST_EDGES else ""
        axes.set_title(f"A cut of weight {graph.weights[cut].sum():.12g}{omitted}")
        legend = axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize="small"
        )
        for handle in legend.legend_handles:
            if hasattr(handle, "set_sizes"):
                handle.set_sizes([50])
            else:
                handle.set_linewidth(1.5)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()


def _two_arcs(side: Side) -> Floats:
    """The sides face each other on a circle."""
    angles = np.empty(len(side))
    for members, middle in ((side, np.pi), (~side, 0.0)):
        angles[members] = middle + np.linspace(-1.3, 1.3, members.sum() + 2)[1:-1]
    return np.column_stack([np.cos(angles), np.sin(angles)])
