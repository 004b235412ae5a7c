"""The array types of this plugin."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flag = NDArray[np.uint8]
Side = NDArray[np.bool_]


def never_stop() -> Flag:
    return np.zeros(1, dtype=np.uint8)
