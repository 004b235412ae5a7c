"""Data correcting for submodular functions, and the quadratic cost partition problem."""

import cutprice
from cutprice_submodular.optimize import maximize, minimize
from cutprice_submodular.preservation import Preservation, SubmodularSpace
from cutprice_submodular.qcp.auto import Auto
from cutprice_submodular.qcp.branch_and_cut import BranchAndCut
from cutprice_submodular.qcp.data_correcting.method import DataCorrecting
from cutprice_submodular.qcp.generators import ByDensity, ByDominance
from cutprice_submodular.qcp.heuristics import Greedy
from cutprice_submodular.qcp.plot import PartitionPlot
from cutprice_submodular.qcp.problem import QuadraticCostPartition
from cutprice_submodular.qcp.readers import QcpMatrix, QcpSparse
from cutprice_submodular.qcp.reductions import PreliminaryPreservation

__all__ = ["SubmodularSpace", "maximize", "minimize"]


@cutprice.hookimpl
def cutprice_problems() -> list[cutprice.Problem]:
    return [QuadraticCostPartition()]


@cutprice.hookimpl
def cutprice_methods() -> list[cutprice.Method]:
    return [Auto(), DataCorrecting(), BranchAndCut()]


@cutprice.hookimpl
def cutprice_readers() -> list[cutprice.Reader]:
    return [QcpSparse(), QcpMatrix()]


@cutprice.hookimpl
def cutprice_generators() -> list[cutprice.Generator]:
    return [ByDensity(), ByDominance()]


@cutprice.hookimpl
def cutprice_reductions() -> list[cutprice.Reduction]:
    return [PreliminaryPreservation()]


@cutprice.hookimpl
def cutprice_heuristics() -> list[cutprice.Heuristic]:
    return [Greedy()]


@cutprice.hookimpl
def cutprice_propagators() -> list[cutprice.Propagator]:
    return [Preservation()]


@cutprice.hookimpl
def cutprice_plots() -> list[cutprice.Plot]:
    return [PartitionPlot()]
