"""Graphs and their file formats, for every graph problem."""

from cutprice_graphs.conversion import as_graph
from cutprice_graphs.graph import Graph

__all__ = ["Graph", "as_graph"]
