"""The formats that give each node a line with its neighbours: METIS, and adjacency lists."""

from __future__ import annotations

import re

import numpy as np

from cutprice import InputError
from cutprice.io import Source, typed_labels
from cutprice.io.tabular import Pairs
from cutprice_graphs.formats.base import GraphReader, node_count
from cutprice_graphs.graph import Graph

_METIS_HEADER = re.compile(r"(\d{1,8}) (\d{1,12})(?: ([01]{1,3})(?: \d{1,3})?)?", re.ASCII)


class Metis(GraphReader):
    """METIS and Chaco: `n m`, perhaps a code for weights, then a line of neighbours per node."""

    name = "metis"

    def detect(self, source: Source) -> float:
        head = source.head().from_first_numbers()
        header = _METIS_HEADER.fullmatch(" ".join(head[0].cells)) if len(head) > 1 else None
        titles = len(source.head()) - len(head)
        if not header or source.count_lines() - titles > int(header[1]) + 1:
            return 0.0
        pairs_alone = (head.widths[1:] == 2).all() and not header[3]
        try:
            self._pairs(source)
        except InputError:
            # Still the better reader to say what is wrong, if the rows are of many widths.
            return 0.82 if len(set(head.widths[1:-1].tolist())) > 2 and len(head) > 5 else 0.0
        return 0.55 if pairs_alone else 0.88

    def read(self, source: Source) -> Graph:
        return self.build(source, self._pairs(source))

    def _pairs(self, source: Source) -> Pairs:
        table = source.table(words=True).from_first_numbers()
        header = _METIS_HEADER.fullmatch(" ".join(table[0].cells)) if len(table) else None
        if not header:
            cause = "expected the numbers of nodes and edges, and perhaps a code such as 011"
            raise source.error(cause, table.lines[0] if len(table) else source.last_line)
        (top, cells), body = table[0], table[1:]
        n, m = node_count(table[:1], 0), int(cells[1])
        sized, heavy, weighted = (digit == "1" for digit in (header[3] or "").zfill(3))
        skipped = sized + (int(cells[3]) if len(cells) > 3 else 1) * heavy
        counts, odd = np.divmod(body.widths - skipped, 1 + weighted)
        for row in np.flatnonzero((counts < 0) | (odd > 0))[:1]:
            raise source.error(f"a weight is missing (the code is {header[3]})", body.lines[row])
        if counts.sum() != 2 * m:
            cause = (
                f"line {top} announces {m:,} edges, but {counts.sum():,} ends of edges are listed"
            )
            raise source.error(cause, source.last_line)
        nodes = np.arange(len(body))
        if len(body) < n:  # an empty line is a node without neighbours
            empty = np.cumsum([not line.strip(" \t,;") for line in source.text.split("\n")])
            nodes += empty[body.lines - 1] - empty[top - 1]
        for row in np.flatnonzero(nodes >= n)[:1]:
            raise source.error(f"line {top} announces only {n:,} nodes", body.lines[row])
        tokens = source.tokens(first_line=top + 1)
        values = tokens.numbers(tokens.remaining, "a neighbour or weight")
        places = np.arange(len(values)) - np.repeat(body.widths.cumsum() - body.widths, body.widths)
        entries = values[places >= skipped].reshape(-1, 1 + weighted)
        tails, heads, lines = nodes.repeat(counts), entries[:, 0] - 1, body.lines.repeat(counts)
        for at in np.flatnonzero((heads < 0) | (heads >= n) | (heads % 1 > 0) | (heads == tails))[
            :1
        ]:
            raise source.error(f"node {tails[at] + 1} cannot list {heads[at] + 1:g}", lines[at])
        ends = np.column_stack([tails, heads.astype(np.int64)])
        arcs = np.column_stack([ends @ [n, 1], entries[:, -1] * weighted])
        back = np.column_stack([ends @ [1, n], arcs[:, 1]])
        for at in np.flatnonzero(~np.isin(arcs @ [1, 1j], back @ [1, 1j]))[:1]:
            cause = (
                f"node {ends[at, 1] + 1} does not list node {tails[at] + 1} as it is listed here"
            )
            raise source.error(cause, lines[at])
        if skipped:
            source.note("ignored the weights of the nodes")
        once = tails < heads
        return Pairs(
            range(1, n + 1), ends[once], entries[once, 1] if weighted else None, lines[once]
        )


class AdjacencyList(GraphReader):
    """A line for each node: its label, perhaps a colon, and the labels of its neighbours."""

    name = "adjacency-list"

    def detect(self, source: Source) -> float:
        head = source.head(words=False)
        firsts = head.column(0)
        if len(head) < 3 or len(set(firsts) - {""}) < len(firsts):
            return 0.0
        if all(first.endswith(":") for first in firsts):
            return 0.45
        if head.widths[1:].min() == head.widths.max() < 4 or head.widths.max() < 3 == len(head):
            return 0.0
        if any(len(set(cells)) < len(cells) or cells[-1][-1] == "}" for _, cells in head):
            return 0.0
        try:
            table = source.table()
        except InputError:
            return 0.0
        if len(owners := set(table.column(0))) < len(table):
            return 0.0
        rows = [row.cells for row in table]
        if not all(owners.issuperset(cells) for cells in rows):
            return 0.05 if len(set(head.widths.tolist())) > 2 else 0.0
        arcs = {(cells[0], other) for cells in rows for other in cells[1:]}
        mirrored = sum((other, one) in arcs for one, other in arcs)
        if mirrored == len(arcs):
            return 0.83 if arcs else 0.0
        # networkx lists each edge once, so its last line is a lone node.
        return 0.83 if not mirrored and len(rows[-1]) == 1 else 0.1

    def read(self, source: Source) -> Graph:
        table = source.table()
        rows = [
            [cells[0].removesuffix(":"), *(c for c in cells[1:] if c not in ("", ":"))]
            for _, cells in table
        ]
        if not rows:
            raise source.error("the file holds no node", source.last_line)
        words = list(
            dict.fromkeys([cells[0] for cells in rows] + [c for cells in rows for c in cells])
        )
        index = {word: place for place, word in enumerate(words)}
        ends = [(index[cells[0]], index[other]) for cells in rows for other in cells[1:]]
        lines = table.lines.repeat([len(cells) - 1 for cells in rows])
        source.note("read as an adjacency list: each line is a node and its neighbours")
        return self.build(
            source, Pairs(typed_labels(words), np.array(ends, np.int64).reshape(-1, 2), None, lines)
        )
