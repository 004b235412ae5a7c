"""The file formats."""

import cutprice
from cutprice_maxcut.qubo.readers.dense_matrix import DenseMatrix
from cutprice_maxcut.qubo.readers.sparse_files import BiqMac, OrLibrary, Qbsolv


def readers() -> list[cutprice.Reader]:
    return [BiqMac(), DenseMatrix(), OrLibrary(), Qbsolv()]
