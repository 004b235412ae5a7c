"""Quadratic unconstrained binary optimisation, solved as max-cut."""

import cutprice
from cutprice_maxcut.qubo import readers
from cutprice_maxcut.qubo.auto import Auto
from cutprice_maxcut.qubo.branch_and_cut import BranchAndCut
from cutprice_maxcut.qubo.generators import RandomQubo
from cutprice_maxcut.qubo.plot import QuboPlot
from cutprice_maxcut.qubo.problem import Qubo
from cutprice_maxcut.qubo.reductions import Constant
from cutprice_maxcut.qubo.rooted import Rooted
from cutprice_maxcut.qubo.sdp import Sdp

__all__ = ["Constant", "Qubo", "QuboPlot", "RandomQubo", "methods", "readers"]


def methods() -> list[cutprice.Method]:
    return [Auto(), BranchAndCut(), Rooted(), Sdp()]
