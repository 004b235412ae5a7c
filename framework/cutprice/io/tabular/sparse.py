"""Square matrices from Python in which an absent entry is 0, as SciPy's sparse arrays."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from cutprice.ground.errors import InputError
from cutprice.io.reading import Reading, plural
from cutprice.io.tabular.frames import as_matrix
from cutprice.io.tabular.grid import rounding_apart


def square_sparse(data: Any) -> tuple[list[Hashable] | None, Any]:
    """The labels, if there are any, and the matrix. Masked and empty cells are 0.

    Raises TypeError for what is no real matrix, and InputError if it is not square and finite.
    """
    from scipy import sparse

    labels = None
    if not sparse.issparse(data):
        try:
            labels, _, missing = given = as_matrix(data)
        except InputError:
            raise
        except ValueError as error:
            raise TypeError(error) from None
        if missing.any():
            Reading.current().note(
                f"took 0 for {plural(int(missing.sum()), 'masked or empty cell')}"
            )
        data = given.filled(0.0)
    if np.iscomplexobj(data) or not data.ndim:
        raise TypeError("it is no array of real numbers")
    if data.ndim != 2 or data.shape[0] != data.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {data.shape}")
    matrix = sparse.csr_array(data.astype(np.float64))
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise InputError("the matrix must be finite, but it holds NaN or infinity")
    return labels, matrix


def one_triangle(matrix: Any, labels: list[Hashable] | None) -> Any:
    """The entries i < j of a sparse matrix that is triangular, or symmetric up to rounding."""
    from scipy import sparse

    upper, lower = sparse.triu(matrix, 1, "csr"), sparse.triu(matrix.T, 1, "csr")
    if upper.nnz and lower.nnz and (unequal := (upper != lower).tocoo()).nnz:
        above, below = (half[unequal.row, unequal.col] for half in (upper, lower))
        largest = np.abs(upper.data).max()
        for k in np.flatnonzero(rounding_apart(above, below, largest))[:1]:
            i, j = (labels[end[k]] if labels else end[k] for end in unequal.coords)
            raise InputError(
                f"the matrix is neither symmetric nor triangular: [{i}, {j}] is {above[k]:.15g}"
                f" but [{j}, {i}] is {below[k]:.15g}"
            )
    return (upper if upper.nnz else lower).tocoo()
