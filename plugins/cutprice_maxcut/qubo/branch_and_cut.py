"""The method `branch-and-cut`."""

from cutprice_maxcut import branch_and_cut
from cutprice_maxcut.qubo.via_maxcut import ViaMaxCut


class BranchAndCut(ViaMaxCut):
    """As max-cut by cycle inequalities; the method for sparse matrices."""

    name = "branch-and-cut"
    solves_as = ("maxcut", name)
    lp = branch_and_cut.BranchAndCut.lp
