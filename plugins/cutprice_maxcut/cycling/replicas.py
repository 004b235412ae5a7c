"""Annealing of many replicas at once, one in each lane of the vector registers.

This module imports numba: import it only when a solve begins.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

import cutprice
from cutprice_maxcut.arrays import Flag, Floats, Side
from cutprice_maxcut.sdp.simd import LANES, aligned_zeros, as_rows, load, signs, store, zero_row

REPLICAS = 2 * LANES
_VARIATES = 509  # rows of random numbers: a prime, and few enough for the cache


class Annealer:
    """Metropolis sweeps in single precision. `work` counts the weights and nodes visited."""

    def __init__(self, rng: np.random.Generator, stop: Flag) -> None:
        self.work = 0
        self._rng, self._stop = rng, stop
        self._thresholds = aligned_zeros(_VARIATES, REPLICAS)

    def anneal(self, weights: csr_array, sides: Side, temperatures: Floats) -> Side:
        """One sweep at each temperature. `sides` has a row per node and a column per replica."""
        spins = aligned_zeros(len(sides), REPLICAS)
        spins[:] = np.where(sides, np.float32(1), np.float32(-1))
        self._rng.standard_exponential(dtype=np.float32, out=self._thresholds)
        _sweep(
            weights.indptr.astype(np.uint32),
            weights.indices.astype(np.uint32),
            weights.data.astype(np.float32),
            as_rows(spins),
            temperatures.astype(np.float32),
            as_rows(self._thresholds),
            int(self._rng.integers(2**62)),
            self._stop,
        )
        self.work += len(temperatures) * (len(sides) + weights.nnz)
        return spins > 0


@cutprice.kernel
def _sweep(
    indptr: NDArray[np.uint32],
    columns: NDArray[np.uint32],
    values: NDArray[np.float32],
    spins: np.ndarray,
    temperatures: NDArray[np.float32],
    thresholds: np.ndarray,
    seed: int,
    stop: Flag,
) -> None:
    """A spin s with the field h turns if sh > −Te, for an exponential variate e."""
    state = np.uint64(seed)
    for temperature in temperatures:
        if stop[0]:
            return
        for node in range(len(spins)):
            state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            drawn = ((state >> np.uint64(32)) * np.uint64(len(thresholds))) >> np.uint64(32)
            pull = zero_row(spins) - temperature * load(thresholds, drawn) * load(spins, node)
            for entry in range(indptr[node], indptr[node + 1]):
                pull = pull - values[entry] * load(spins, columns[entry])
            store(spins, node, signs(pull))
