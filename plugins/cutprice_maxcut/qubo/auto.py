"""The method `auto`."""

from cutprice_maxcut.qubo.via_maxcut import ViaMaxCut


class Auto(ViaMaxCut):
    """As max-cut, which picks a method for each part."""

    name = "auto"
    solves_as = ("maxcut", name)
