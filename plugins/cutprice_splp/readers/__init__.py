"""The file formats."""

from cutprice_splp.readers.libraries import OrLibrary, UflLib, format_ufllib
from cutprice_splp.readers.table import CostList, CostTable

__all__ = ["CostList", "CostTable", "OrLibrary", "UflLib", "format_ufllib"]
