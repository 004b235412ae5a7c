"""Optimisation over semimetric polytopes, after Frangioni, Lodi and Rinaldi."""

import cutprice
from cutprice_maxcut.semimetric.relaxation import Semimetric, SemimetricInequalities
from cutprice_maxcut.semimetric.rooted import Rooted
from cutprice_maxcut.semimetric.routing import Multiflow, multiflow
from cutprice_maxcut.semimetric.semicuts import Persistency, Semicut, rooted_semicut
from cutprice_maxcut.semimetric.simplex import Simplex

__all__ = [
    "Multiflow",
    "Semicut",
    "constraint_handlers",
    "generators",
    "methods",
    "multiflow",
    "reductions",
    "rooted_semicut",
]


def methods() -> list[cutprice.Method]:
    return [Rooted(), Semimetric()]


def reductions() -> list[cutprice.Reduction]:
    return [Persistency()]


def generators() -> list[cutprice.Generator]:
    return [Simplex()]


def constraint_handlers() -> list[cutprice.ConstraintHandler]:
    return [SemimetricInequalities()]
