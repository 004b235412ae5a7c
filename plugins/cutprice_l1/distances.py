"""The instance: labelled points and their distances, from a matrix, a vector or a graph."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutprice import InputError
from cutprice.io import Reading
from cutprice.io.tabular import (
    LAYOUTS,
    as_matrix,
    empty_triangle,
    fitting_layout,
    is_frame,
    is_long_frame,
)
from cutprice_graphs import Graph
from cutprice_l1.cuts import Floats

MOST_POINTS = 1000
ROUNDOFF = 1e-12  # of the largest distance: faults this small come from floating point
NOISE = 1e-6  # of the largest distance: faults this small come from single precision or printing
SMALLEST, LARGEST = 1e-280, 1e280


@dataclass(frozen=True, eq=False)
class Distances:
    """A symmetric matrix with a zero diagonal and no negative entry. Build it with `checked`."""

    labels: tuple[Hashable, ...]
    matrix: Floats

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def unit(self) -> float:
        """The largest distance, or 1 if all are 0."""
        return float(self.matrix.max()) or 1.0


def require_size(n: int, fail: Callable[[str], InputError] = InputError) -> None:
    if n < 1:
        raise fail("there are no points")
    if n > MOST_POINTS:
        raise fail(f"there are {n:,} points, and l1 takes at most {MOST_POINTS:,}")


def cell_name(labels: Sequence[Hashable], row: int, column: int) -> str:
    return f"row {labels[row]}, column {labels[column]}"


def checked(
    labels: Sequence[Hashable], matrix: Floats, lines: np.ndarray | None = None
) -> Distances:
    """Raises InputError for the first faulty cell. `lines` holds each cell's line in its file."""

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            row, column = np.argwhere(faulty)[0]
            details = cause.format(
                cell=f"{cell_name(labels, row, column)} is {matrix[row, column]:.15g}",
                mirror=f"{cell_name(labels, column, row)} is {matrix[column, row]:.15g}",
            )
            raise InputError(details, line=None if lines is None else int(lines[row, column]))

    require_size(len(labels))
    for row, column in np.argwhere(np.isnan(matrix))[:1] if np.isnan(matrix).any() else ():
        cause = f"the distance in {cell_name(labels, row, column)} is missing"
        raise InputError(cause, line=None if lines is None else int(lines[row, column]))
    refuse(~np.isfinite(matrix), "a distance must be a finite number, but {cell}")
    size, diagonal = np.abs(matrix), np.eye(len(matrix), dtype=bool)
    refuse(size > LARGEST, f"a distance must be at most {LARGEST:g}, but {{cell}}")
    noise = (ROUNDOFF if (matrix == np.rint(matrix)).all() else NOISE) * size.max()
    hint = ""
    if lines is not None and (matrix.diagonal() == matrix.max()).all():
        hint = "; if these are similarities, --set similarities=true reads 1 - s"
    refuse(diagonal & (size > noise), "the diagonal must be 0, but {cell}" + hint)
    refuse(matrix < -noise, "a distance cannot be negative, but {cell}")
    refuse(np.abs(matrix - matrix.T) > noise, "the matrix is not symmetric: {cell}, but {mirror}")
    if size.max() < SMALLEST:
        refuse(size > 0, f"the largest distance must be at least {SMALLEST:g}, but {{cell}}")
    even = np.where(diagonal, 0.0, np.maximum((matrix + matrix.T) / 2, 0))
    if (change := np.abs(even - matrix).max()) > ROUNDOFF * size.max():
        Reading.current().note(f"evened out rounding errors of up to {change:.2g}")
    return Distances(tuple(labels), even)


def completed(matrix: Floats, lines: np.ndarray | None) -> tuple[Floats, np.ndarray | None]:
    """Mirror a triangle if the other one is empty or all zeros, and fill an empty diagonal."""
    if (half := empty_triangle(matrix)) is not None:
        if not matrix[half].any():
            Reading.current().note("one triangle is all zeros, so the other one is used")
        matrix = np.where(half, matrix.T, matrix)
        lines = None if lines is None else np.where(half, lines.T, lines)
    np.fill_diagonal(matrix, np.where(np.isnan(matrix.diagonal()), 0.0, matrix.diagonal()))
    return matrix, lines


def look_like_similarities(matrix: Floats) -> bool:
    """Values up to 1 whose Gram matrix, unlike that of distances, is mostly negative."""
    n = len(matrix)
    if n < 8 or not 0 < matrix.max() <= 1:
        return False
    centring, mean = np.eye(n) - 1 / n, matrix.sum() / (n * n - n)
    values = np.linalg.eigvalsh(-centring @ (matrix + mean * np.eye(n)) @ centring)
    return bool(-values[0] > 2 * values[-1] + mean)


def points_of_condensed(count: int) -> int | None:
    """The n that has `count` pairs."""
    n = (1 + math.isqrt(1 + 8 * count)) // 2
    return n if n * (n - 1) // 2 == count else None


def labelled_array(data: Any) -> tuple[Sequence[Hashable], Floats]:
    """A square or triangle, a data frame, or a condensed vector in SciPy's order; not checked."""
    try:
        given = as_matrix(_squared(data))
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"distances must be a matrix or a vector of numbers: {error}") from None
    labels: Sequence[Hashable] | None = given.labels
    array = given.filled(np.nan)
    if labels is None and is_frame(data):
        labels = range(len(array))
    if array.ndim == 1 and array.size and (n := points_of_condensed(array.size)):
        require_size(n)
        matrix = np.zeros((n, n))
        matrix[np.triu_indices(n, 1)] = array
        array = matrix + matrix.T
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(
            f"distances must be n by n, or a vector of n(n-1)/2, not of shape {array.shape}"
        )
    return labels or range(1, len(array) + 1), array


def _squared(data: Any) -> Any:
    """The rows of a triangle, filled up with NaN. It has its diagonal if that is all 0."""
    if not isinstance(data, list | tuple) or not all(np.ndim(row) == 1 for row in data):
        return data
    rows, widths = list(data), list(map(len, data))
    layout, fits = fitting_layout(widths, len(rows))
    if not fits or len(set(widths)) < 2:
        return data
    if layout in ("lower", "upper") and any(row[-1 if layout == "lower" else 0] for row in rows):
        rows, layout = [[], *rows] if layout == "lower" else [*rows, []], f"strictly {layout}"
        Reading.current().note("the rows were taken as a triangle without its diagonal")
    matrix = np.full((len(rows), len(rows)), np.nan)
    for index, row in enumerate(rows):
        matrix[index, LAYOUTS[layout](index, len(rows))] = row
    return matrix


def is_graph(data: Any) -> bool:
    """Whether an object stands for a graph: a reader's, networkx's, sparse, or a long table."""
    sparse, networkx = sys.modules.get("scipy.sparse"), sys.modules.get("networkx")
    return (
        type(data).__module__.startswith("cutprice_graphs")
        or is_long_frame(data)
        or bool(sparse and sparse.issparse(data))
        or bool(networkx and isinstance(data, networkx.Graph))
    )


def of_graph(graph: Graph, paths: bool) -> Distances:
    """The lengths of shortest paths; or, without `paths`, the weights of a complete graph."""
    from scipy.sparse import csgraph, csr_array

    require_size(graph.n)
    labels, (first, second) = graph.labels, graph.edges.T
    if (faulty := np.flatnonzero((graph.weights < 0) | (graph.weights > LARGEST))).size:
        (i, j), length = graph.edges[faulty[0]], graph.weights[faulty[0]]
        raise InputError(
            f"the edge {labels[i]} - {labels[j]} has length {length:g},"
            f" and it must be between 0 and {LARGEST:g}"
        )
    if paths:
        lengths = csr_array((graph.weights, (first, second)), shape=(graph.n, graph.n))
        matrix = csgraph.shortest_path(lengths, directed=False)
    else:
        matrix = np.where(np.eye(graph.n), 0.0, np.inf)
        matrix[first, second] = matrix[second, first] = graph.weights
    if np.isinf(matrix).any():
        i, j = np.argwhere(np.isinf(matrix))[0]
        link = "path" if paths else "edge"
        raise InputError(
            f"this was read as a graph, and no {link} joins {labels[i]} and {labels[j]}"
        )
    distances = checked(labels, matrix)
    reading = Reading.current()
    if paths:
        reading.note(f"the path metric of a graph of {graph.m} edges")
    if longer := int((graph.weights > matrix[first, second] * (1 + ROUNDOFF)).sum()):
        reading.warn(
            f"{longer} edges are longer than a path between their ends;"
            " --set paths=false takes the weights of a complete graph as they are"
        )
    return distances
