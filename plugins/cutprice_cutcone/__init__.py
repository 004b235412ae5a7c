"""The cut cone and the cut polytope, and the inequalities that hold in them."""

from cutprice_cutcone.hypermetric import violated_hypermetrics
from cutprice_cutcone.signed_sets import SignedSets
from cutprice_cutcone.triangles import violated_triangles

__all__ = ["SignedSets", "violated_hypermetrics", "violated_triangles"]
