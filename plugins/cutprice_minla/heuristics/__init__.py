"""Good orders without a proof."""

import cutprice
from cutprice_minla.heuristics import starts
from cutprice_minla.heuristics.annealing import anneal
from cutprice_minla.heuristics.local_search import improve
from cutprice_minla.heuristics.starts import start_order

__all__ = ["anneal", "improve", "start_heuristics", "start_order"]


def start_heuristics() -> list[cutprice.Heuristic]:
    kinds = (starts.Mesh, starts.Multilevel, starts.Spectral, starts.Annealing, starts.LocalSearch)
    return [kind() for kind in kinds]
