"""The file formats."""

from cutprice_splp.readers.libraries import OrLibrary, UflLib, format_ufllib
from cutprice_splp.readers.table import CostTable

__all__ = ["CostTable", "OrLibrary", "UflLib", "format_ufllib"]
