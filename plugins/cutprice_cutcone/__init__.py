"""The cut cone and the cut polytope, and the inequalities that hold in them."""

import cutprice
from cutprice_cutcone.clique_separators import Hypermetrics, Triangles
from cutprice_cutcone.gram import violated_by_vectors
from cutprice_cutcone.hypermetric import violated_hypermetrics
from cutprice_cutcone.odd_cycles import OddCycles, violated_cycles
from cutprice_cutcone.signed_sets import SignedSets
from cutprice_cutcone.spaces import CutCone, CutPolytope
from cutprice_cutcone.triangles import violated_triangles

__all__ = [
    "CutCone",
    "CutPolytope",
    "Hypermetrics",
    "OddCycles",
    "SignedSets",
    "Triangles",
    "violated_by_vectors",
    "violated_cycles",
    "violated_hypermetrics",
    "violated_triangles",
]


@cutprice.hookimpl
def cutprice_separators() -> list[cutprice.Separator]:
    return [Triangles(), OddCycles(), Hypermetrics()]
