"""The formats of distances. Each reader returns the cells of a square matrix with their lines."""

from cutprice_l1.readers.condensed import Condensed
from cutprice_l1.readers.mash import Mash
from cutprice_l1.readers.mega import Mega
from cutprice_l1.readers.nexus import Nexus
from cutprice_l1.readers.phylip import Phylip
from cutprice_l1.readers.table import DistanceTable

__all__ = ["Condensed", "DistanceTable", "Mash", "Mega", "Nexus", "Phylip"]
