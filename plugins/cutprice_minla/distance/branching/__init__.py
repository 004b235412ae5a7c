"""The branching rules of the thesis (4.5). A rule that finds nothing to split passes."""

import cutprice
from cutprice_minla.distance.branching.lengths import OnDegreeBig, OnDistance, OnVariable
from cutprice_minla.distance.branching.subgraphs import OnSubgraph
from cutprice_minla.distance.branching.triples import OnOddCycle, OnTightCycle, OnTriangle

RULES: tuple[type[cutprice.BranchingRule], ...] = (
    OnVariable,
    OnDistance,
    OnDegreeBig,
    OnTriangle,
    OnOddCycle,
    OnTightCycle,
    OnSubgraph,
)
