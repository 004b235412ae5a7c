"""Quadratic unconstrained binary optimisation, solved as max-cut."""

import cutprice
from cutprice_maxcut.qubo.dense_matrix import DenseMatrix
from cutprice_maxcut.qubo.generator import RandomQubo
from cutprice_maxcut.qubo.plot import QuboPlot
from cutprice_maxcut.qubo.problem import Qubo
from cutprice_maxcut.qubo.sparse_files import BiqMac, OrLibrary, Qbsolv
from cutprice_maxcut.qubo.via_maxcut import Auto, BranchAndCut, Rooted, Sdp

__all__ = ["Qubo", "QuboPlot", "RandomQubo", "methods", "readers"]


def methods() -> list[cutprice.Method]:
    return [Auto(), BranchAndCut(), Rooted(), Sdp()]


def readers() -> list[cutprice.Reader]:
    return [BiqMac(), DenseMatrix(), OrLibrary(), Qbsolv()]
