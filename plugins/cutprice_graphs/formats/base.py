"""What the graph readers share: their options, and the step from listed pairs to a Graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutprice import InputError, Option, Reader
from cutprice.io import Reading, Source, Table, typed_labels
from cutprice.io.tabular import Pairs, plural, rounding_apart
from cutprice_graphs.graph import Graph

MAX_NODES = 10_000_000


class GraphReader(Reader):
    reads = "graph"
    by_shape = True

    weights = Option(
        "auto",
        "Use the file's values as weights, or its pattern with unit weights.",
        choices=("auto", "values", "pattern"),
    )
    repeats = Option(
        "equal",
        "The weight of an edge that is listed several times; equal refuses different weights.",
        choices=("equal", "sum", "first", "last", "min", "max", "mean"),
    )

    def build(self, source: Reading, listing: Pairs) -> Graph:
        """Drop loops and merge repeated edges, and say so."""
        n = len(listing.labels)
        low, high = listing.ends.min(axis=1), listing.ends.max(axis=1)
        if (loops := np.flatnonzero(low == high)).size:
            first = _on_line(listing.lines[loops[0]]) or f" at {listing.labels[low[loops[0]]]!r}"
            source.note(f"dropped {plural(loops.size, 'loop')}, the first{first}")
        proper = np.flatnonzero(low != high)
        keys = (low * n + high)[proper]
        by_edge = np.argsort(keys, kind="stable")
        rows = proper[by_edge]
        starts = np.flatnonzero(np.diff(keys[by_edge], prepend=-1))
        given = None if self.weights == "pattern" else listing.weights
        weights = np.ones(len(rows)) if given is None else given[rows]
        if len(starts) < len(rows):
            weights = self._merge(source, listing, rows, starts, weights)
        try:
            return Graph.from_edges(n, listing.ends[rows[starts]], weights, listing.labels)
        except InputError as error:
            raise source.error(error.cause) from None

    def _merge(
        self,
        source: Reading,
        listing: Pairs,
        rows: NDArray[np.intp],
        starts: NDArray[np.intp],
        weights: NDArray[np.float64],
    ) -> NDArray[np.float64]:
        sizes = np.diff(starts, append=len(rows))
        leader = np.repeat(starts, sizes)
        clashes = np.flatnonzero(rounding_apart(weights, weights[leader]))
        if self.repeats == "equal" and clashes.size:
            late = clashes[rows[clashes].argmin()]
            i, j = (listing.labels[end] for end in listing.ends[rows[late]])
            raise source.error(
                f"the edge {i!r}, {j!r} weighs {weights[late]:.15g} here but "
                f"{weights[leader[late]]:.15g}{_on_line(listing.lines[rows[leader[late]]])}; "
                f"choose with --set {self.name}.repeats=sum (or first, last, min, max, mean)",
                listing.lines[rows[late]] or None,
            )
        tails = listing.ends[rows, 0]
        mirrored = int(np.logical_or.reduceat(tails != tails[leader], starts).sum())
        repeated = len(rows) - len(starts) - mirrored
        kinds = [f"{plural(mirrored, 'edge')} listed in both directions"] if mirrored else []
        kinds += [plural(repeated, "repeated edge")] if repeated else []
        rule = f"{self.name}.repeats={self.repeats}"
        if self.repeats == "equal":
            rule = f"each counts once; {self.name}.repeats=sum adds them"
        tell = source.warn if repeated and self.repeats == "equal" else source.note
        tell(f"merged {' and '.join(kinds)} ({rule})")
        if self.repeats in ("equal", "first", "last"):
            return weights[starts + sizes - 1 if self.repeats == "last" else starts]
        combine = {"min": np.minimum, "max": np.maximum}.get(self.repeats, np.add)
        with np.errstate(over="ignore", invalid="ignore"):
            merged = combine.reduceat(weights, starts)
        return merged / sizes if self.repeats == "mean" else merged


def preferred_labels(ids: Sequence[Hashable], names: Sequence[Any]) -> Sequence[Hashable]:
    """The nodes' names if each has its own, and else their ids."""
    words = [str(name) for name in names if name not in (None, "")]
    return typed_labels(words) if len(set(words)) == len(ids) else ids


def _on_line(line: int) -> str:
    return f" on line {line}" if line else ""


def node_count(header: Table, column: int) -> int:
    return int(header.integers(column, "the number of nodes", 1, MAX_NODES)[0])


def require_count(
    source: Source, body: Table, count: int, noun: str, header_line: int, hint: str = ""
) -> None:
    """Refuse a body with more or fewer rows than its header announces."""
    claim = f"line {header_line} announces {plural(count, noun)}"
    if len(body) < count:
        cause = f"the file ends too early: {claim}, but it holds {len(body):,}{hint}"
        raise source.error(cause, source.last_line)
    if len(body) > count:
        raise source.error(f"{claim}, but the file holds {len(body):,}{hint}", body.lines[count])


def require_edge_count(
    source: Source, body: Table, graph: Graph, m: int, header_line: int, hint: str = ""
) -> None:
    """As `require_count`, but the file may list each edge in both directions."""
    if not (len(body) == 2 * m and graph.m == m):
        require_count(source, body, m, "edge", header_line, hint)


def numbered_edges(source: Source, body: Table, n: int, first_column: int = 0) -> Pairs:
    """Rows of two node numbers, all with a weight or all without, from `first_column` on."""
    weighted = len(body) > 0 and 2 * (body.widths > first_column + 2).sum() >= len(body)
    what = "two nodes and a weight" if weighted else "two nodes"
    body.require_width(first_column + 2 + int(weighted), what)
    columns = (first_column, first_column + 1)
    ends = np.column_stack([body.integers(column, "a node") for column in columns])
    base = 0 if len(body) and ends.min() == 0 and ends.max() < n else 1
    if (outside := np.argwhere((ends < base) | (ends >= n + base))).size:
        row, column = outside[0]
        cause = f"node {ends[row, column]} is out of range: the nodes are 1 to {n}"
        raise source.error(cause, body.lines[row])
    if base == 0:
        source.note(f"node 0 occurs and node {n} does not, so the nodes are 0 to {n - 1}")
    weights = body.numbers(first_column + 2, "the weight") if weighted else None
    return Pairs(range(base, n + base), ends - base, weights, body.lines)
