"""Edge lists with any labels, as text, CSV or a spreadsheet."""

from __future__ import annotations

import functools
import re

from cutprice.io import Source
from cutprice.io.tabular import PairTable, weighted
from cutprice_graphs.formats.base import GraphReader
from cutprice_graphs.graph import Graph

# networkx writes `a b {'weight': 2}`, and the nodes of a grid as `(0, 1)`.
_ATTRIBUTES = re.compile(r"[ \t,;]\{(?:['\"].*)?\}[ \t]*$", re.MULTILINE)
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: ?(?:np\.\w+\()?['"]?([^,)}'"]*)""")
_ONLY_WEIGHT = re.compile(r"\{'weight': ([-+.\de]+)\}")
_TUPLES = re.compile(r'^(\([^()"\n]*,[^()"\n]*\))([ \t,;])(\([^()"\n]*\))', re.MULTILINE)


class EdgeList(GraphReader, PairTable):
    """One edge a row: two labels and perhaps a weight, under an optional header."""

    name = "edge-list"

    def detect(self, source: Source) -> float:
        return 0.2

    def read(self, source: Source) -> Graph:
        if "(" in source.text and _TUPLES.search(source.text):
            source = source.rewritten(_TUPLES.sub(r'"\1"\2"\3"', source.text))
            source.note("each group in brackets was taken as one label")
        if "}" not in source.text or not _ATTRIBUTES.search(source.text):
            return self.build(source, self.read_pairs(source, "the weight"))
        plain, count = _ONLY_WEIGHT.subn(lambda found: found[1], source.text)
        if count == source.text.count("}") and source.options.weight == "auto":
            return self.build(source, self.read_pairs(source.rewritten(plain), "the weight"))
        bare = source.rewritten(_ATTRIBUTES.sub("", source.text), weight="auto")
        pairs = self.read_pairs(bare, "the weight")
        if pairs.weights is not None:
            cause = "expected two nodes before the attributes; a label with a blank needs quotes"
            raise source.error(cause, pairs.lines[0])
        texts = source.text.split("\n")
        parsed = functools.cache(lambda text: dict(_ATTRIBUTE.findall(text)))
        attributes = [parsed(texts[line - 1].partition("{")[2]) for line in pairs.lines.tolist()]
        return self.build(source, weighted(source, pairs, attributes))
