"""The format of the rudy generator, the Gset and the Biq Mac Library."""

from __future__ import annotations

import contextlib

import numpy as np

from cutprice import InputError
from cutprice.io import Source, Table
from cutprice.io.tabular import names_ends
from cutprice_graphs.formats.base import GraphReader, node_count, numbered_edges, require_edge_count
from cutprice_graphs.formats.edge_list import EdgeList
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
            return 0.1 if _has_own_labels(head) else 0.8
        with contextlib.suppress(InputError):
            if _opens_with_counts(source.table(words=True).from_first_numbers()):
                return 0.6
        return 0.6 * _counts_own_labels(source)

    def read(self, source: Source) -> Graph:
        table = source.table(words=True).from_first_numbers()
        if _counts_own_labels(source):
            line = int(table.lines[0])
            source.warn(f"line {line} taken as counts (if it is an edge, use --format edge-list)")
            below = source.rewritten("\n" * line + source.text.split("\n", line)[line])
            return self.build(source, EdgeList().read_pairs(below, "the weight"))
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
        require_edge_count(source, body, graph, m, header.lines[0], hint)
        return graph


def _has_own_labels(head: Table) -> bool:
    """Whether most nodes under the counts are names, or numbers far from 1 to n."""
    n, words = head[0].cells[0], {*head[1:].column(0), *head[1:].column(1)}
    own = [
        word
        for word in words
        if not head.is_number(word) or (word.isdecimal() and (len(word), word) > (len(n), n))
    ]
    return 2 * len(own) > len(words) or names_ends(head[1].cells)


def _counts_own_labels(source: Source) -> bool:
    """Whether the first pair counts the nodes and the pairs below it, which are not of 1 to n."""
    head = source.head().from_first_numbers()
    if len(head) < 3 or head.widths[0] != 2 or (head.widths[1:] >= 3).all():
        return False
    if not all(cell.isdecimal() and len(cell) < 12 for cell in head[0].cells):
        return False
    n, m = map(int, head[0].cells)
    if source.count_lines() - 1 - len(source.head()) + len(head) not in (m, 2 * m):
        return False
    with contextlib.suppress(InputError):
        body = source.table()
        body = body[body.lines > head.lines[0]]
        pairs = set(zip(body.column(0), body.column(1), strict=True))
        nodes = {node for pair in pairs for node in pair}
        if all(node.isdecimal() and len(node) < 12 and int(node) <= n for node in nodes):
            return False
        strangers = len({str(n), str(m)} - nodes)
        if len(body) == m or pairs == {pair[::-1] for pair in pairs}:
            return (n == len(nodes) and strangers > 0) or (n > len(nodes) and strangers == 2)
    return False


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
