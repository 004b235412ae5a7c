"""Optimisation over semimetric polytopes, after Frangioni, Lodi and Rinaldi."""

from cutprice_maxcut.semimetric.method import Semimetric, SemimetricInequalities
from cutprice_maxcut.semimetric.routing import Multiflow, multiflow
from cutprice_maxcut.semimetric.semicuts import Persistency, Semicut, rooted_semicut

__all__ = [
    "Multiflow",
    "Persistency",
    "Semicut",
    "Semimetric",
    "SemimetricInequalities",
    "multiflow",
    "rooted_semicut",
]
