"""Pajek's .net and the Trivial Graph Format: a section of nodes, then sections of edges.

networkx's reader of Pajek misreads `*Edgeslist`, and needs every vertex to be listed.
"""

from __future__ import annotations

import re

import numpy as np

from cutprice.io import Source, Table, typed_labels
from cutprice.io.tabular import Pairs
from cutprice_graphs.formats.base import GraphReader, node_count, preferred_labels
from cutprice_graphs.graph import Graph

_DIVIDER = re.compile(r"^#[ \t]*$", re.MULTILINE)


class Pajek(GraphReader):
    """Pajek: `*Vertices n` and their names, then `*Edges`, `*Arcs`, their lists or `*Matrix`."""

    name = "pajek"
    by_shape = False

    def detect(self, source: Source) -> float:
        return float(source.signature == "Pajek")

    def read(self, source: Source) -> Graph:
        table = source.table(("%", "#"))
        tops = [row for row, cell in enumerate(table.column(0)) if cell.startswith("*")]
        sections = [
            (table[top].cells[0].lower(), table[top : top + 1], table[top + 1 : end])
            for top, end in zip(tops, [*tops[1:], len(table)], strict=False)
            if table[top].cells[0].lower() != "*network"
        ]
        if not sections or sections[0][0] != "*vertices":
            raise source.error("expected `*Vertices n` first", table.lines[tops[0]] if tops else 1)
        _, header, vertices = sections[0]
        n = node_count(header, 1)
        names = dict(
            zip(vertices.integers(0, "a vertex", 1, n).tolist(), vertices.column(1), strict=True)
        )
        if len(sections) == 1:
            raise source.error("the file ends before `*Edges` or `*Arcs`", source.last_line)
        parts = [_edges(source, *section, n) for section in sections[1:]]
        ends, weights, lines = (np.concatenate(part) for part in zip(*parts, strict=True))
        labels = preferred_labels(range(1, n + 1), list(map(names.get, sorted(names))))
        return self.build(source, Pairs(labels, ends - 1, weights, lines))


def _edges(
    source: Source, kind: str, header: Table, body: Table, n: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ends, weights and lines of one section."""
    if kind == "*matrix":
        body.require_width(n, f"{n} weights")
        if len(body) != n:
            raise source.error(f"the matrix has {len(body)} rows, not {n}", header.lines[0])
        matrix = np.array([body.parse(cells, line, "a weight") for line, cells in body])
        ends = np.argwhere(matrix)
        return ends + 1, matrix[matrix != 0], body.lines[ends[:, 0]]
    if kind in ("*edgeslist", "*arcslist"):
        body = body.with_rows(
            (line, [cells[0], other]) for line, cells in body for other in cells[1:]
        )
    elif kind not in ("*edges", "*arcs"):
        raise source.error(f"the section {kind} is not supported", header.lines[0])
    weights = np.ones(len(body))
    # A word in the third place starts the attributes for drawing.
    thirds = body.column(2)
    given = np.array([body.is_number(c) or not (c.isalpha() or not c) for c in thirds], dtype=bool)
    weights[given] = body[given].numbers(2, "the weight")
    return (
        np.column_stack([body.integers(k, "a vertex", 1, n) for k in (0, 1)]),
        weights,
        body.lines,
    )


class Tgf(GraphReader):
    """The Trivial Graph Format: lines `id label`, a line `#`, then lines `id id`."""

    name = "tgf"

    def detect(self, source: Source) -> float:
        if "#" not in source.text or len(_DIVIDER.findall(source.text)) != 1:
            return 0.0
        nodes, edges = _sections(source)
        ids = set(nodes.column(0))
        are_nodes = len(ids) == len(nodes) > 1 and not (
            nodes.widths.min() > 1
            and ids & set(nodes.column(1))
            and nodes.column(0) != nodes.column(1)
        )
        return 0.86 if are_nodes and len(edges) and ids.issuperset(edges[0].cells[:2]) else 0.0

    def read(self, source: Source) -> Graph:
        nodes, edges = _sections(source)
        index = {node: place for place, node in enumerate(nodes.column(0))}
        if len(index) < max(len(nodes), 1):
            raise source.error("each node must be declared once", 1)
        for line, cells in edges:
            if len(cells) < 2 or cells[0] not in index or cells[1] not in index:
                raise source.error("expected the ids of two declared nodes", line)
        ends = np.array([[index[end] for end in edges.column(k)] for k in (0, 1)], np.int64).T
        weights = None
        if any(map(edges.is_number, edges.column(2))):
            weights = edges.numbers(2, "the weight")
            source.note("the labels of the edges are their weights")
        labels = preferred_labels(
            typed_labels(list(index)), [" ".join(row.cells[1:]) for row in nodes]
        )
        return self.build(source, Pairs(labels, ends, weights, edges.lines))


def _sections(source: Source) -> tuple[Table, Table]:
    if not (found := _DIVIDER.search(source.text)):
        raise source.error(
            "the line `#` between the nodes and the edges is missing", source.last_line
        )
    line = source.text.count("\n", 0, found.start()) + 1
    return source.table(words=True, last_line=line), source.table(words=True, first_line=line)
