"""The separators of the distance models, by the space that they work in."""

import cutprice
from cutprice_minla.distance.cuts import placements, ranks
from cutprice_minla.distance.cuts.degrees import Monotonics, SingleDegrees
from cutprice_minla.distance.cuts.forbidden import Bridges, PathStars
from cutprice_minla.distance.cuts.special_triangles import SpecialTriangles
from cutprice_minla.distance.cuts.stars import SparserStars, Stars
from cutprice_minla.distance.cuts.subgraphs import DegreeSubsets, Subgraphs
from cutprice_minla.distance.cuts.subtours import Subtours

IN_BINARY_DISTANCES: tuple[type[cutprice.Separator], ...] = (
    Subtours,
    Monotonics,
    SingleDegrees,
    SpecialTriangles,
    Bridges,
    PathStars,
)
IN_DISTANCES: tuple[type[cutprice.Separator], ...] = (
    Stars,
    SparserStars,
    ranks.StrengthenedStars,
    ranks.Cliques,
    ranks.Cycles,
    ranks.Wheels,
    ranks.Prisms,
    ranks.Bipartites,
    Subgraphs,
    DegreeSubsets,
    ranks.Diamonds,
    ranks.CycleStars,
    ranks.CyclesWithLegs,
)
IN_PLACEMENTS: tuple[type[cutprice.Separator], ...] = (
    placements.LowerBounding,
    placements.UpperBounding,
    placements.LiftedHypermetrics,
    placements.LiftedBipartites,
    placements.LiftedStars,
)
