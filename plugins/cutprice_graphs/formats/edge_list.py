"""Edge lists with any labels, as text, CSV or a spreadsheet."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from cutprice import Option
from cutprice.io import InputOptions, Source, Table, typed_labels
from cutprice_graphs.formats.base import GraphReader, Listing
from cutprice_graphs.formats.edge_columns import find_columns, split_header
from cutprice_graphs.graph import Graph

_ATTRIBUTES = re.compile(r"[ \t,;]\{(?:'.*)?\}[ \t]*$", re.MULTILINE)
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
_NO_VALUE = {"nan", "inf", "-inf", "infinity", "na", "n/a", "#n/a", "null"}


class EdgeList(GraphReader):
    """One edge a row: two labels and perhaps a weight, under an optional header."""

    name = "edge-list"

    header = Option(
        "auto", "Whether the first row names the columns.", choices=("auto", "yes", "no")
    )
    columns = Option(
        "auto", "The columns of the two nodes and perhaps the weight, by name or number: 2,3,1."
    )

    def detect(self, source: Source) -> float:
        return 0.2

    def read(self, source: Source) -> Graph:
        table = _without_networkx_attributes(source).table()
        if not len(table):
            raise source.error("the file holds no edge", source.last_line)
        names, body = split_header(source, table, self.header)
        if not len(body):
            raise source.error("the file holds no edge", source.last_line)
        tail, head, weight = find_columns(source, names, body, self.columns)
        labels, ends = _number_nodes(source, body, tail, head)
        weights = None if weight is None else body.numbers(weight, "the weight")
        return self.build(source, Listing(labels, ends, weights, body.lines))


def _without_networkx_attributes(source: Source) -> Source:
    """networkx writes `a b {'weight': 2}`, which becomes `a b 2`."""
    if "}" not in source.text or not _ATTRIBUTES.search(source.text):
        return source

    def weight(attributes: re.Match[str]) -> str:
        found = _WEIGHT.search(attributes[0])
        return attributes[0][0] + (found[1] if found else "1")

    options = InputOptions(comments=source.options.comments, delimiter=source.options.delimiter)
    return Source(_ATTRIBUTES.sub(weight, source.text), source.name, options)


def _number_nodes(
    source: Source, body: Table, tail: int, head: int
) -> tuple[Sequence[Hashable], NDArray[np.int64]]:
    """Numbered nodes come in rising order, and named ones in the order of their first mention."""
    mentions = list(itertools.chain(*zip(body.column(tail), body.column(head), strict=True)))
    words = list(dict.fromkeys(mentions))

    def line_of(word: str) -> int:
        return int(body.lines[mentions.index(word) // 2])

    if "" in words:
        raise source.error("a node is missing", line_of(""))
    # Word by word, since 1 and 1.0 are the same node.
    typed = ((word, typed_labels([word])[0]) for word in words)
    numbers = {word: label for word, label in typed if isinstance(label, int)}
    labels: Sequence[Hashable] = words
    if len(numbers) == len(words):
        labels = sorted(set(numbers.values()))
        rank = {label: index for index, label in enumerate(labels)}
        node_of = {word: rank[number] for word, number in numbers.items()}
    else:
        node_of = {word: index for index, word in enumerate(words)}
        if 2 * len(numbers) > len(words):
            named = [word for word in words if word not in numbers]
            for word in named:
                if word.lower() in _NO_VALUE:
                    raise source.error(f"a node is missing: found {word!r}", line_of(word))
            source.note(
                f"most nodes are numbers, but {named[0]!r} on line {line_of(named[0])} is not; "
                "all labels were taken as text"
            )
        _note_lookalikes(source, words)
    ends = np.fromiter(map(node_of.__getitem__, mentions), np.int64, len(mentions))
    return labels, ends.reshape(-1, 2)


def _note_lookalikes(source: Source, words: list[str]) -> None:
    seen: dict[str, str] = {}
    for word in words:
        twin = seen.setdefault(
            " ".join(unicodedata.normalize("NFKC", word).casefold().rstrip(".").split()), word
        )
        if twin != word:
            source.note(f"{twin!r} and {word!r} are different nodes")
            return
