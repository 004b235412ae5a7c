"""The method `sdp`."""

from cutprice_maxcut import sdp
from cutprice_maxcut.qubo.via_maxcut import ViaMaxCut


class Sdp(ViaMaxCut):
    """As max-cut by a semidefinite relaxation; the method for dense matrices."""

    name = "sdp"
    solves_as = ("maxcut", name)
    enumerate = sdp.Sdp.enumerate
