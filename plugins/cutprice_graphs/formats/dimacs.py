"""The formats of the DIMACS and PACE challenges."""

from __future__ import annotations

import re

import numpy as np

from cutprice.io import Source
from cutprice.io.tabular import plural
from cutprice_graphs.formats.base import (
    GraphReader,
    node_count,
    numbered_edges,
    require_edge_count,
)
from cutprice_graphs.graph import Graph

_COMMENTS = ("c", "C", '"c"', "#", "%")
_PROBLEM_LINE = re.compile(r"p (?:[a-z]\S* \d+ \d+|(?:edges?|col) \S+ \S+)", re.IGNORECASE)


class Dimacs(GraphReader):
    """DIMACS: `p edge n m`, then m lines `e i j` or `e i j w`."""

    name = "dimacs"
    by_shape = False

    def detect(self, source: Source) -> float:
        if source.signature not in (None, "DIMACS", "DIMACS CNF"):
            return 0.0
        rows = source.head(_COMMENTS)[:5]
        return 0.9 if any(_PROBLEM_LINE.fullmatch(" ".join(row.cells)) for row in rows) else 0.0

    def read(self, source: Source) -> Graph:
        with source.quietly():  # here a line that starts with c is a comment beyond doubt
            table = source.table(_COMMENTS, words=True)
        kinds = np.array([cell[:2].lower() for cell in table.column(0)], dtype="U2")
        if "p" not in kinds:
            raise source.error("the line `p edge NODES EDGES` is missing", 1)
        top = int((kinds == "p").argmax())
        if (early := np.flatnonzero(np.isin(kinds[:top], ("e", "a")))).size:
            raise source.error("an edge comes before the line `p ...`", table.lines[early[0]])
        header, body, kinds = table[top : top + 1], table[top + 1 :], kinds[top + 1 :]
        header.require_width(4, "`p edge NODES EDGES`")
        if header[0].cells[1].lower() in ("cnf", "wcnf", "sat"):
            raise source.error("this is a formula in DIMACS CNF, not a graph", header.lines[0])
        n = node_count(header, 2)
        m = int(header.integers(3, "the number of edges", 0)[0])
        about_nodes = np.isin(kinds, ("n", "v", "d", "x"))
        if about_nodes.any():
            source.note(f"ignored {plural(int(about_nodes.sum()), 'line')} about nodes")
        body, kinds = body[~about_nodes], kinds[~about_nodes]
        marked = np.isin(kinds, ("e", "a"))  # PACE leaves the letter out
        if marked.any() and not marked.all():
            line, cells = body[int(marked.argmin())]
            raise source.error(f"expected a line that starts with e, not {cells[0]!r}", line)
        graph = self.build(source, numbered_edges(source, body, n, int(marked.any())))
        if m and m == 2 * len(body):
            source.warn(
                f"line {header.lines[0]} announces {m:,} edges and half as many follow: it was"
                " taken to count both directions, but the file may be cut off"
            )
        else:
            require_edge_count(source, body, graph, m, header.lines[0])
        return graph
