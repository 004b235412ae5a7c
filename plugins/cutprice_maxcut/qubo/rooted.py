"""The method `rooted`."""

from cutprice_maxcut.qubo.via_maxcut import ViaMaxCut


class Rooted(ViaMaxCut):
    """As max-cut by the rooted semimetric bound, which is roof duality."""

    name = "rooted"
    solves_as = ("maxcut", name)
