"""The format of the rudy generator, the Gset and the Biq Mac Library."""

from __future__ import annotations

import numpy as np

from cutprice import InputError
from cutprice.io import Source, Table
from cutprice_graphs.formats.base import GraphReader, node_count, numbered_edges, require_count
from cutprice_graphs.formats.edge_columns import names_ends
from cutprice_graphs.graph import Graph

_MOST_TITLES = 5


class Rudy(GraphReader):
    """rudy and Gset: `n m`, then m lines `i j w`."""

    name = "rudy"

    def detect(self, source: Source) -> float:
        whole_head = source.head()
        head = whole_head.from_first_numbers()
        if not len(head) or len(whole_head) - len(head) > _MOST_TITLES:
            return 0.0
        if any(names_ends(row.cells) for row in whole_head[: len(whole_head) - len(head)]):
            return 0.0
        header = head[0].cells
        if len(header) != 2 or not all(map(head.is_number, header)):
            return 0.0
        if len(head) == 1:
            lone_edge = header in (["0", "1"], ["1", "2"]) or len(whole_head) > 1
            return 0.0 if lone_edge and header[1] != "0" else 0.6
        if 2 * (head.widths[1:] >= 3).sum() >= len(head) - 1:
            return 0.8
        try:
            return 0.6 if _opens_with_counts(source.table(words=True).from_first_numbers()) else 0.0
        except InputError:
            return 0.0

    def read(self, source: Source) -> Graph:
        table = source.table(words=True).from_first_numbers()
        if not len(table):
            raise source.error("expected the numbers of nodes and edges", source.last_line)
        header, body = table[:1], table[1:]
        header.require_width(2, "the numbers of nodes and edges")
        n = node_count(header, 0)
        m = int(header.integers(1, "the number of edges", 0)[0])
        listing = numbered_edges(source, body, n)
        hint = ""
        if listing.weights is None and m:
            hint = f" (if line {header.lines[0]} is an edge, use --format edge-list)"
            source.note(f"read as {n} nodes and {m} edges{hint}")
        graph = self.build(source, listing)
        if not (len(body) == 2 * m and graph.m == m):  # each edge in both directions
            require_count(source, body, m, "edge", header.lines[0], hint)
        return graph


def _opens_with_counts(table: Table) -> bool:
    """Whether the first of many pairs is a header, with a right or wrong count, or an edge."""
    n, m = (int(table[:1].integers(column, "a count")[0]) for column in (0, 1))
    ends = np.concatenate([table[1:].integers(column, "a node") for column in (0, 1)])
    return bool(ends.max() <= n - (ends.min() == 0) and (m == len(table) - 1 or m > n + 1))


def format_rudy(graph: Graph) -> str:
    """The text of a rudy file. Nodes are numbered from 1, and weights lose no digit."""
    rows = (
        f"{i} {j} {repr(weight).removesuffix('.0')}\n"
        for (i, j), weight in zip((graph.edges + 1).tolist(), graph.weights.tolist(), strict=True)
    )
    return f"{graph.n} {graph.m}\n{''.join(rows)}"
