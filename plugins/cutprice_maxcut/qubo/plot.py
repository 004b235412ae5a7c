"""The picture of a QUBO solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

import cutprice
from cutprice_maxcut.arrays import Floats, Ints, Side
from cutprice_maxcut.qubo.polynomial import Polynomial
from cutprice_maxcut.qubo.problem import Qubo

ONE, ZERO = "#d9901a", "#a9afb6"
MOST_LABELS = 40
MOST_CELLS = 400  # along an axis; more variables share cells


class QuboPlot(cutprice.Plot):
    """The matrix with the variables at 1 first, and what flipping each variable would cost."""

    name = "matrix"
    problem = "qubo"

    def draw(self, figure: Any, instance: Polynomial, solution: Mapping[str, Any]) -> None:
        from matplotlib.patches import Rectangle

        ones, n = Qubo().decode(instance, solution), max(instance.n, 1)
        loss = _flip_losses(instance, ones)
        order = np.lexsort((np.where(ones, -loss, loss), ~ones))
        count = int(ones.sum())
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))

        cells = _cells(instance, np.argsort(order))
        reach = np.quantile(np.abs(cells[cells != 0]), 0.99) if cells.any() else 1.0
        colours = "RdBu_r" if instance.sense == "min" else "RdBu"  # blue is welcome
        image = left.imshow(
            cells, colours, vmin=-reach, vmax=reach, extent=(0, n, n, 0), aspect="auto"
        )
        left.add_patch(Rectangle((0, 0), count, count, fill=False, color=ONE, linewidth=2.5))
        value = Qubo().evaluate(instance, ones)
        left.set_title(f"{count} of {instance.n} variables at 1: the box sums to {value:.12g}")
        figure.colorbar(image, ax=left, location="left", label="entry of the symmetric Q")

        for span, colour, label in ((slice(count), ONE, "at 1"), (slice(count, n), ZERO, "at 0")):
            losses = loss[order[span]]
            edges = (span.start or 0) + np.arange(len(losses) + 1)
            if len(losses):
                style = {"fill": True, "color": colour, "label": label}
                right.stairs(losses, edges, orientation="horizontal", **style)
        right.set_title("Loss from a flip")
        if instance.n:
            right.legend(frameon=False, fontsize="small", loc="center right")
        if instance.n <= MOST_LABELS:
            names = [str(instance.labels[index]) for index in order]
            text = {"fontsize": 9 - n / 12, "parse_math": False}
            left.set_xticks(np.arange(instance.n) + 0.5, names, rotation=90, **text)
            left.set_yticks(np.arange(instance.n) + 0.5, names, **text)
        else:
            left.set_xlabel("variables, ordered by value and loss")


def _flip_losses(instance: Polynomial, ones: Side) -> Floats:
    """By how much the objective worsens if one variable alone changes."""
    partners = instance.quadratic[:, None] * ones[instance.pairs[:, ::-1]]
    slope = instance.linear + np.bincount(instance.pairs.ravel(), partners.ravel(), instance.n)
    return np.where(ones == (instance.sense == "max"), slope, -slope)


def _cells(instance: Polynomial, place: Ints) -> Floats:
    size = min(max(instance.n, 1), MOST_CELLS)
    cell = place * size // max(instance.n, 1)
    half = np.zeros((size, size))
    np.add.at(half, (cell, cell), instance.linear / 2)
    np.add.at(half, tuple(cell[instance.pairs].T), instance.quadratic / 2)
    return half + half.T
