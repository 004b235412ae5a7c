"""Maximum cut, for real weights of either sign."""

from cutprice_maxcut.local_search import find_cut, improve_cuts

__all__ = ["find_cut", "improve_cuts"]
