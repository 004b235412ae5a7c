"""Sparse matrix files, whose values are weights for some problems and noise for others."""

from __future__ import annotations

from cutprice.io import Source
from cutprice.io.tabular import Pairs
from cutprice_graphs.conversion import MatrixFile
from cutprice_graphs.formats.base import GraphReader
from cutprice_graphs.graph import Graph


class MatrixReader(GraphReader):
    by_shape = False

    def defer(self, source: Source, entries: Pairs, unusable: str | None) -> MatrixFile:
        """Leave the choice to `as_graph`. `unusable` names a kind of values that are no weights."""

        def interpret(prefer_pattern: bool) -> Graph:
            if self.weights == "pattern" or (self.weights == "auto" and prefer_pattern):
                if entries.weights is not None and self.weights == "auto":
                    source.note(
                        "the graph is the matrix's pattern with unit weights "
                        f"({self.name}.weights=values uses its values)"
                    )
                return self.build(source, entries._replace(weights=None))
            if unusable:
                raise source.error(
                    f"the values of a {unusable} matrix are no edge weights; "
                    f"use its pattern with --set {self.name}.weights=pattern"
                )
            return self.build(source, entries)

        return MatrixFile(interpret)


def require_square(source: Source, rows: int, columns: int, line: int) -> None:
    if rows != columns:
        raise source.error(f"the matrix must be square, not {rows} by {columns}", line)
