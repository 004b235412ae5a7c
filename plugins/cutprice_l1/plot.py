"""The picture of an embedding and its fit, or of a certificate."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

import cutprice
from cutprice_l1.certificates import Certificate
from cutprice_l1.cuts import Floats
from cutprice_l1.distances import Distances
from cutprice_l1.solutions import decode, decode_certificate

BLUE, RED, GREY = "#2a6fb0", "#b5342a", "#a9afb6"
MOST_LABELS = 40
MOST_DOTS = 20_000
MOST_TERMS = 2000


class EmbeddingPlot(cutprice.Plot):
    """The points and how well their distances fit; or the inequality that rules a fit out."""

    name = "embedding"
    problem = "l1"

    def draw(self, figure: Any, instance: Distances, solution: Mapping[str, Any]) -> None:
        if solution.get("certificate") and not solution.get("points"):
            certificate = decode_certificate(instance, solution["certificate"])
            _draw_certificate(figure.add_subplot(), instance, certificate)
            return
        fitted = decode(instance, solution).cuts.distances()
        left, right = figure.subplots(1, 2)
        _draw_points(left, instance, np.array(solution["coordinates"], float), fitted)
        _draw_fit(right, instance, fitted)


def _draw_points(axes: Any, instance: Distances, coordinates: Floats, fitted: Floats) -> None:
    n, dimensions = coordinates.shape
    if dimensions <= 2:
        points = np.pad(coordinates, ((0, 0), (0, 2 - dimensions)))
        axes.set_title(f"The embedding, in {dimensions} dimension{'s' * (dimensions != 1)}")
    else:
        centring = np.eye(n) - 1 / n
        values, vectors = np.linalg.eigh(-centring @ (fitted / instance.unit) ** 2 @ centring / 2)
        points = (vectors * np.sqrt(np.maximum(values, 0)))[:, -2:] * instance.unit
        axes.set_title(f"{dimensions:,} dimensions, by classical scaling")
    axes.scatter(*points.T, s=22, color=BLUE)
    if n <= MOST_LABELS:
        for label, point in zip(instance.labels, points, strict=True):
            axes.annotate(
                str(label), point, xytext=(0, 4), textcoords="offset points", size=7, ha="center"
            )
    axes.margins(0.12)
    axes.set_aspect("equal", adjustable="datalim")


def _draw_fit(axes: Any, instance: Distances, fitted: Floats) -> None:
    pairs = np.triu_indices(instance.n, 1)
    given, embedded = instance.matrix[pairs], fitted[pairs]
    errors = np.abs(given - embedded)
    shown = np.argsort(-errors, kind="stable")[:MOST_DOTS]
    axes.axline((0, 0), slope=1, color=GREY, linewidth=1, zorder=0)
    changed = errors[shown] > 1e-6 * instance.unit
    for chosen, colour, name in ((shown[~changed], BLUE, "kept"), (shown[changed], RED, "changed")):
        if len(chosen):
            axes.scatter(given[chosen], embedded[chosen], s=9, color=colour, alpha=0.7, label=name)
    if len(shown):
        axes.legend(loc="upper left", frameon=False)
    axes.set(xlabel="given distance", ylabel="ℓ1 distance")
    axes.set_title(f"Largest error {errors.max(initial=0.0):.3g}")


def _draw_certificate(axes: Any, instance: Distances, certificate: Certificate) -> None:
    from matplotlib.collections import LineCollection

    points, coefficients = certificate.points, certificate.coefficients
    angles = np.pi / 2 + 2 * np.pi * np.arange(len(points)) / len(points)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    terms = coefficients * instance.matrix[np.ix_(points, points)]
    for sign, colour, name in ((1, RED, "too long"), (-1, BLUE, "too short")):
        ends = np.argwhere(np.triu(sign * coefficients > 0))
        sizes = np.abs(coefficients[tuple(ends.T)]) / np.abs(coefficients).max()
        shown = np.argsort(-sizes, kind="stable")[:MOST_TERMS]
        label = f"{name}: sum {np.abs(terms[tuple(ends.T)]).sum():.6g}"
        widths = sizes[shown] * min(2.5, 20 / len(points))
        lines = LineCollection(list(places[ends[shown]]), colors=colour, linewidths=widths)
        axes.add_collection(lines).set_label(label)
    axes.scatter(*places.T, s=30, color="black", zorder=3)
    if len(points) <= MOST_LABELS:
        for point, place in zip(points, places, strict=True):
            side = "center" if abs(place[0]) < 0.1 else "left" if place[0] > 0 else "right"
            axes.text(*(1.1 * place), str(instance.labels[point]), ha=side, va="center", size=9)
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.45, 1.25), aspect="equal")
    axes.set_axis_off()
    axes.set_title("Not embeddable: in ℓ1 the red sum is at most the blue")
    axes.legend(loc="lower center", ncols=2, frameon=False)
