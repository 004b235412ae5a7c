"""The method `branch-and-cut` and its components."""

from cutprice_maxcut.branch_and_cut.branching import HeavyEdge
from cutprice_maxcut.branch_and_cut.method import BranchAndCut, Cycles
from cutprice_maxcut.branch_and_cut.propagators import Parity, ReducedCostFixing
from cutprice_maxcut.branch_and_cut.relaxation import ProximalRelaxation

__all__ = [
    "BranchAndCut",
    "Cycles",
    "HeavyEdge",
    "Parity",
    "ProximalRelaxation",
    "ReducedCostFixing",
]
