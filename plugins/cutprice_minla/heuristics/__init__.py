"""Good orders without a proof."""

from cutprice_minla.heuristics.annealing import anneal
from cutprice_minla.heuristics.local_search import improve

__all__ = ["anneal", "improve"]
