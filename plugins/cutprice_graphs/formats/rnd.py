"""The `.mtx.rnd` files of the layout problem libraries."""

from __future__ import annotations

from cutprice.io import Source
from cutprice_graphs.formats.base import GraphReader, node_count, numbered_edges, require_count
from cutprice_graphs.graph import Graph


class MtxRnd(GraphReader):
    """.mtx.rnd: a title, `n n m`, then m lines `i j`."""

    name = "mtx-rnd"

    def detect(self, source: Source) -> float:
        head = source.head()
        if len(head) and " ".join(head[0].cells).lower().startswith("nombre del problema"):
            return 0.95
        head = head.from_first_numbers()
        if len(head) < 2 or head.widths[0] != 3 or not (head.widths[1:] == 2).all():
            return 0.0
        return 0.7 if head[0].cells[0] == head[0].cells[1] else 0.0

    def read(self, source: Source) -> Graph:
        with source.quietly():  # the title is part of the format
            table = source.table(words=True).from_first_numbers()
        if not len(table):
            raise source.error("the file ends before the line `n n m`", source.last_line)
        header, body = table[:1], table[1:]
        header.require_width(3, "the number of nodes twice and the number of edges")
        n = node_count(header, 0)
        if node_count(header, 1) != n:
            raise source.error("the two numbers of nodes differ", header.lines[0])
        m = int(header.integers(2, "the number of edges", 0)[0])
        listing = numbered_edges(source, body, n)
        require_count(source, body, m, "edge", header.lines[0])
        return self.build(source, listing)
