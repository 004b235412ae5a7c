"""Good orders without a proof."""

import cutprice
from cutprice_minla.heuristics import starts
from cutprice_minla.heuristics.annealing import anneal
from cutprice_minla.heuristics.local_search import improve

__all__ = ["anneal", "improve", "start_heuristics"]


def start_heuristics() -> list[cutprice.Heuristic]:
    general = (starts.Multilevel, starts.Spectral, starts.Annealing, starts.LocalSearch)
    return [kind() for kind in (starts.Tree, starts.Mesh, *general)]
