"""The column generation of Hansen and Perron, on SCIP's simplex."""

from cutprice_l1.column_generation.method import ColumnGeneration
from cutprice_l1.column_generation.pricers import ExactCuts, TabuSearch, VariableNeighbourhoods

__all__ = ["ColumnGeneration", "ExactCuts", "TabuSearch", "VariableNeighbourhoods"]
