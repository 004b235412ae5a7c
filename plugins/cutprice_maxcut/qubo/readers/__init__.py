"""The file formats."""

import cutprice
from cutprice_maxcut.qubo.readers.dense_matrix import DenseMatrix
from cutprice_maxcut.qubo.readers.lp import LpFile
from cutprice_maxcut.qubo.readers.qplib import Qplib
from cutprice_maxcut.qubo.readers.sparse_files import BiqMac, OrLibrary, Qbsolv
from cutprice_maxcut.qubo.readers.terms import MatrixMarket, Terms


def readers() -> list[cutprice.Reader]:
    return [
        BiqMac(),
        DenseMatrix(),
        OrLibrary(),
        Qbsolv(),
        Terms(),
        MatrixMarket(),
        Qplib(),
        LpFile(),
    ]
