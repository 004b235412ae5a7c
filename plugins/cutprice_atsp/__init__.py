"""The asymmetric travelling salesman problem."""

import cutprice
from cutprice_atsp.arcs import Arcs
from cutprice_atsp.auto import Auto
from cutprice_atsp.branch_and_cut import BranchAndCut
from cutprice_atsp.data_correcting.method import DataCorrecting
from cutprice_atsp.heuristics import Patching
from cutprice_atsp.plot import TourPlot
from cutprice_atsp.problem import TravellingSalesman
from cutprice_atsp.readers.points import PointTable
from cutprice_atsp.readers.tables import CostList, CostMatrix, CostTriangle
from cutprice_atsp.readers.tsplib import Tsplib
from cutprice_atsp.reductions import ForbiddenArcs

__all__ = ["Arcs"]


@cutprice.hookimpl
def cutprice_problems() -> list[cutprice.Problem]:
    return [TravellingSalesman()]


@cutprice.hookimpl
def cutprice_methods() -> list[cutprice.Method]:
    return [Auto(), BranchAndCut(), DataCorrecting()]


@cutprice.hookimpl
def cutprice_readers() -> list[cutprice.Reader]:
    return [Tsplib(), CostMatrix(), CostTriangle(), CostList(), PointTable()]


@cutprice.hookimpl
def cutprice_reductions() -> list[cutprice.Reduction]:
    return [ForbiddenArcs()]


@cutprice.hookimpl
def cutprice_heuristics() -> list[cutprice.Heuristic]:
    return [Patching()]


@cutprice.hookimpl
def cutprice_plots() -> list[cutprice.Plot]:
    return [TourPlot()]
