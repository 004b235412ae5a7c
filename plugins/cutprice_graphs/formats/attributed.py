"""The formats with attributes that libraries parse: GML, GEXF and node-link JSON."""

from __future__ import annotations

import io
import json
import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from cutprice.io import Source, typed_labels
from cutprice.io.tabular import Pairs, weighted
from cutprice_graphs.formats.base import GraphReader, preferred_labels
from cutprice_graphs.graph import Graph

_PLACE = re.compile(r"at \((\d+), \d+\)|: line (\d+), column")


class _AttributedReader(GraphReader):
    by_shape = False

    def build_from(
        self, source: Source, nodes: Mapping[Hashable, Mapping[str, Any]], edges: Sequence[Any]
    ) -> Graph:
        """From the attributes of each node, and the triples of two nodes and attributes."""
        if not nodes:
            raise source.error("the graph has no node", source.last_line)
        index = {node: place for place, node in enumerate(nodes)}
        ids: Sequence[Any] = list(nodes)
        if all(isinstance(node, str) for node in ids):
            ids = typed_labels(ids)
        labels = preferred_labels(ids, [data.get("label") for data in nodes.values()])
        ends = np.array([(index[i], index[j]) for i, j, _ in edges], np.int64).reshape(-1, 2)
        lines = np.zeros(len(edges), np.int64)  # the parsers do not tell them
        attributes = [data for _, _, data in edges]
        return self.build(source, weighted(source, Pairs(labels, ends, None, lines), attributes))

    def read_with_networkx(self, source: Source, function: str, *arguments: Any) -> Graph:
        import networkx

        try:
            with warnings.catch_warnings(action="ignore"):
                graph = getattr(networkx, function)(*arguments)
        except Exception as error:  # networkx passes on whatever its parsers raise
            place = _PLACE.search(str(error))
            line = min(int(place[1] or place[2]), source.last_line) if place else None
            raise source.error(f"this is no valid {self.name.upper()}: {error}", line) from None
        return self.build_from(source, dict(graph.nodes(data=True)), list(graph.edges(data=True)))


class Gml(_AttributedReader):
    """GML, the Graph Modelling Language."""

    name = "gml"

    def detect(self, source: Source) -> float:
        return float(source.signature == "GML")

    def read(self, source: Source) -> Graph:
        # networkx refuses a repeated edge unless the graph says that it may have some.
        text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", source.text, count=1)
        return self.read_with_networkx(source, "parse_gml", text, "id")


class Gexf(_AttributedReader):
    """GEXF, as Gephi writes it."""

    name = "gexf"

    def detect(self, source: Source) -> float:
        return float(source.signature == "GEXF")

    def read(self, source: Source) -> Graph:
        if (at := source.text.find("<!ENTITY")) >= 0:
            line = source.text.count("\n", 0, at) + 1
            raise source.error("XML entity declarations are not supported", line)
        text = re.sub(r"<\?xml[^>]*>", "", source.text, count=1)  # it may name another encoding
        # Every version of networkx knows 1.2, from which the others differ in nothing that is read.
        text = re.sub(r"""xmlns=["'][^"']*["']""", "", text)
        text = re.sub(r'(<attribute [^>]*type=")(?:long|integer)"', r'\1double"', text)
        text = text.replace("<gexf", '<gexf xmlns="http://www.gexf.net/1.2draft" ', 1)
        return self.read_with_networkx(source, "read_gexf", io.BytesIO(text.encode()))


class NodeLink(_AttributedReader):
    """JSON with `nodes` and `links` or `edges`, as networkx and D3 have it."""

    name = "node-link"

    def detect(self, source: Source) -> float:
        return float(source.signature == "JSON" and '"nodes"' in source.text)

    def read(self, source: Source) -> Graph:
        try:
            document = json.loads(source.text)
        except (ValueError, RecursionError) as error:
            line = min(getattr(error, "lineno", 1), source.last_line)
            cause = f"the JSON is truncated or malformed: {getattr(error, 'msg', error)}"
            raise source.error(cause, line) from None
        parts = document if isinstance(document, dict) else {}
        listed, links = parts.get("nodes"), parts.get("links", parts.get("edges"))
        if not all(
            isinstance(part, list) and all(isinstance(x, dict) for x in part)
            for part in (listed, links)
        ):
            raise source.error(
                "expected JSON with the lists of objects `nodes` and `links` or `edges`"
            )
        ids = [_key(node.get("id", node.get("name", k))) for k, node in enumerate(listed or ())]
        nodes = dict(zip(ids, listed or (), strict=True))
        if len(nodes) < len(ids):
            raise source.error("two nodes have the same id")
        # Older versions of D3 and networkx refer to a node by its place in the list.
        ends = [_key(link.pop(end, None)) for link in links or () for end in ("source", "target")]
        by_place = not any(isinstance(node, int) for node in ids) and all(
            type(end) is int for end in ends
        )
        known = dict(enumerate(ids)) if by_place else {node: node for node in ids}
        for end in (end for end in ends if end not in known):
            raise source.error(f"a link's source or target, {end!r}, is not a node")
        edges = [
            (known[i], known[j], link)
            for i, j, link in zip(ends[::2], ends[1::2], links or (), strict=True)
        ]
        return self.build_from(source, nodes, edges)


def _key(value: Any) -> Any:
    """JSON has a list for a tuple."""
    if isinstance(value, list):
        return tuple(map(_key, value))
    return str(value) if isinstance(value, dict) else value
