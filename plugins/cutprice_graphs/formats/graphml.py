"""GraphML, read with expat so that every fault has a line."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from cutprice import Option
from cutprice.io import Source, typed_labels
from cutprice.io.tabular import Pairs, weighted
from cutprice_graphs.formats.base import GraphReader
from cutprice_graphs.graph import Graph


@dataclass(slots=True)
class _Element:
    """A key or an edge, with the texts of its children by their `key` attribute or tag."""

    attributes: dict[str, str]
    line: int
    texts: dict[str, str] = field(default_factory=dict)


class GraphML(GraphReader):
    """GraphML; the nodes' ids are their labels."""

    name = "graphml"
    by_shape = False

    attribute = Option("weight", "The edge attribute that holds the weights.")

    def detect(self, source: Source) -> float:
        return {"GraphML": 1.0, "XML": 0.3}.get(source.signature or "", 0.0)

    def read(self, source: Source) -> Graph:
        document = _Document(source)
        if not document.nodes:
            raise source.error("this XML holds no GraphML graph with a node", source.last_line)
        ends = []
        for edge in document.edges:
            for end in ("source", "target"):
                if (node := edge.attributes.get(end, "")) not in document.nodes:
                    raise source.error(f"the edge's {end} {node!r} is not a node", edge.line)
                ends.append(document.nodes[node])
        listing = Pairs(
            typed_labels(list(document.nodes)),
            np.array(ends, dtype=np.int64).reshape(-1, 2),
            None,
            np.array([edge.line for edge in document.edges], dtype=np.int64),
        )
        listing = weighted(
            source, listing, self._attributes(document), self.attribute, "graphml.attribute"
        )
        return self.build(source, listing)

    def _attributes(self, document: _Document) -> list[dict[str, str]]:
        keys = [key for key in document.keys if key.attributes.get("for", "all") in ("edge", "all")]
        # networkx declares an attribute twice if some values are integers and others are not.
        ids = [key.attributes.get("id", "") for key in keys]
        names = {id: key.attributes.get("attr.name", id) for id, key in zip(ids, keys, strict=True)}
        defaults = {
            names[id]: key.texts["default"]
            for id, key in zip(ids, keys, strict=True)
            if "default" in key.texts
        }
        return [
            defaults | {names[id]: text for id, text in edge.texts.items() if id in names}
            for edge in document.edges
        ]


class _Document:
    def __init__(self, source: Source) -> None:
        self.keys: list[_Element] = []
        self.nodes: dict[str, int] = {}
        self.edges: list[_Element] = []
        self._source = source
        self._graphs = 0
        self._open: list[tuple[str, _Element]] = []
        text = source.text.lstrip()
        self._skipped_lines = source.text.count("\n", 0, len(source.text) - len(text))
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_entity
        try:
            self._parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or malformed: {expat.ErrorString(error.code)}"
            line = min(error.lineno + self._skipped_lines, source.last_line)
            raise source.error(cause, line) from None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        parent = self._open[-1][0] if self._open else ""
        if not "".join(attributes).islower():
            attributes = {name.lower(): value for name, value in attributes.items()}
        element = _Element(attributes, self._line)
        self._open.append((tag, element))
        if (parent, tag) == ("graphml", "key"):
            self.keys.append(element)
        elif (parent, tag) == ("graph", "edge"):
            self.edges.append(element)
        elif (parent, tag) == ("graph", "node"):
            node = element.attributes.get("id")
            if node is None or node in self.nodes:
                cause = "a node has no id" if node is None else f"node {node!r} is declared twice"
                raise self._source.error(cause, self._line)
            self.nodes[node] = len(self.nodes)
        elif parent == "graph" and tag not in ("data", "desc"):
            raise self._source.error(f"<{tag}> is not supported in a graph", self._line)
        elif (parent, tag) == ("graphml", "graph"):
            self._graphs += 1
            if self._graphs > 1:
                raise self._source.error("the file holds a second graph", self._line)

    def _text(self, text: str) -> None:
        if len(self._open) >= 2 and self._open[-1][0] in ("data", "default"):
            (_, owner), (tag, element) = self._open[-2:]
            key = element.attributes.get("key", tag)
            owner.texts[key] = owner.texts.get(key, "") + text

    def _refuse_entity(self, *_: object) -> None:
        raise self._source.error("XML entity declarations are not supported", self._line)
