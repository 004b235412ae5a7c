"""What the methods that work on distances between nodes share: spaces, rows and components."""

import cutprice
from cutprice_minla.distance.branching import RULES
from cutprice_minla.distance.cuts import IN_BINARY_DISTANCES, IN_DISTANCES, IN_PLACEMENTS
from cutprice_minla.distance.models.embeddable import Embeddable
from cutprice_minla.distance.models.implications import Implications
from cutprice_minla.distance.models.pricer import Lengths
from cutprice_minla.distance.proximal.branching import OnOpenEdge
from cutprice_minla.distance.proximal.relaxation import ProximalRelaxation
from cutprice_minla.distance.rounding import BorderDistance, EdgeLengths, LongestDistances


def pricers() -> list[cutprice.Pricer]:
    return [Lengths()]


def constraint_handlers() -> list[cutprice.ConstraintHandler]:
    return [Embeddable()]


def propagators() -> list[cutprice.Propagator]:
    return [Implications()]


def relaxations() -> list[cutprice.Relaxation]:
    return [ProximalRelaxation()]


def separators() -> list[cutprice.Separator]:
    kinds = (*IN_BINARY_DISTANCES, *IN_DISTANCES, *IN_PLACEMENTS)
    return [kind() for kind in kinds]


def branching_rules() -> list[cutprice.BranchingRule]:
    return [kind() for kind in (*RULES, OnOpenEdge)]


def heuristics() -> list[cutprice.Heuristic]:
    return [BorderDistance(), LongestDistances(), EdgeLengths()]
