"""The charts of a formulation's search: the rounds at its root, and its tree."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cutprice.model.records import ResultRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_rounds(axes: Axes, result: ResultRecord) -> None:
    """The master's value and the bound, which meet as column generation converges."""
    is_priced = any(one["columns"] for one in result.rounds)
    numbers = [one["round"] for one in result.rounds]
    labels = {"master": "master", "bound": "Lagrangian bound"} if is_priced else {"master": "LP"}
    late: list[float] = []
    for (key, label), colour in zip(labels.items(), ("C2", "C1"), strict=False):
        values = np.array([one[key] for one in result.rounds], np.float64)
        if len(known := values[np.isfinite(values)]):
            axes.plot(numbers, values, colour, label=label, marker="o", markevery=[-1])
            late += known[len(known) // 4 :].tolist()
    title = "Column generation" if is_priced else "Cuts"
    axes.set(title=f"{title} at the root", xlabel="round")
    axes.locator_params(axis="x", integer=True)
    show_values(axes, late)


def draw_tree(axes: Axes, result: ResultRecord) -> None:
    """Each node stands below its parent, and has the colour of its bound."""
    from matplotlib.collections import LineCollection

    nodes = result.tree
    places = _places([node["parent"] for node in nodes])
    edges = [places[[k, one["parent"]]] for k, one in enumerate(nodes) if one["parent"] is not None]
    axes.add_collection(LineCollection(edges, colors="0.7", linewidths=0.7, zorder=1))
    x, y = places.T
    bounds = np.array([node["bound"] for node in nodes], np.float64)
    known, size = np.isfinite(bounds), float(np.clip(2500 / len(nodes), 8, 45))
    axes.scatter(x[~known], y[~known], size, "0.6")
    if known.any() and np.ptp(bounds[known]) > 1e-6 * np.abs(bounds[known]).max():
        # The bound of a closed node can lie far beyond all others.
        inner = bounds[known & np.array([node["children"] > 0 for node in nodes])]
        ends = np.append(inner, [] if result.objective is None else result.objective)
        ends = ends if len(ends) and np.ptp(ends) else bounds[known]
        colours = bounds[known].clip(ends.min(), ends.max())
        dots = axes.scatter(x[known], y[known], size, colours)
        bar = axes.figure.colorbar(dots, ax=axes, label="bound")
        bar.ax.ticklabel_format(useOffset=False)
    else:
        axes.scatter(x[known], y[known], size, "C1")
    if improved := [k for k, node in enumerate(nodes) if node["improved"]]:
        ring = 3 * size + 30
        axes.scatter(x[improved], y[improved], ring, "none", edgecolors="C3", label="new incumbent")
        axes.legend()
    shown = f"{len(nodes):,} of " if len(nodes) < result.nodes else ""
    axes.set(title=f"The tree: {shown}{result.nodes:,} nodes", ylabel="depth", xticks=[])
    axes.locator_params(axis="y", integer=True)
    axes.invert_yaxis()


def show_values(axes: Axes, late: list[float]) -> None:
    """Scale a chart to its `late` values, which the first, trivial ones would flatten."""
    axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 9))
    axes.grid(alpha=0.3)
    if not late:
        axes.text(0.5, 0.5, "no incumbent or bound", ha="center", transform=axes.transAxes)
        return
    axes.legend()
    low, high = min(late), max(late)
    if high - low > 1e-6 * abs(high):
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, low - (high - low)), min(top, high + (high - low)))


def _places(parents: list[int | None]) -> np.ndarray:
    """Each node is centred over its leaves. A parent comes before its children."""
    widths = np.zeros(len(parents))
    for number, parent in reversed(list(enumerate(parents))):
        widths[number] = max(widths[number], 1)
        if parent is not None:
            widths[parent] += widths[number]
    places = np.zeros((len(parents), 2))
    free: dict[int | None, float] = {None: 0.0}
    for number, parent in enumerate(parents):
        free[number] = free[parent]
        free[parent] += widths[number]
        depth = 0 if parent is None else places[parent, 1] + 1
        places[number] = free[number] + widths[number] / 2, depth
    return places
