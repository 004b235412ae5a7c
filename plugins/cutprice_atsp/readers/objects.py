"""Costs from Python: a matrix, a data frame or a networkx graph."""

from __future__ import annotations

from typing import Any

import numpy as np

import cutprice
from cutprice.io import Reading
from cutprice.io.tabular import (
    Columns,
    as_matrix,
    has_coordinates,
    is_frame,
    is_long_frame,
    networkx_arcs,
)
from cutprice_atsp.instance import Atsp, Costs, require_square
from cutprice_atsp.readers.points import PointTable
from cutprice_atsp.readers.tables import CostList


def from_object(data: Any, reading: Reading) -> Atsp | Costs:
    if hasattr(data, "is_directed"):
        return _from_graph(data, reading)
    if is_frame(data) and has_coordinates(list(map(str, data.columns))) and not _names_rows(data):
        return PointTable().read(Columns.of_frame(data, reading))
    if is_long_frame(data):
        return CostList().read(Columns.of_frame(data, reading))
    try:
        labels, costs, missing = matrix = as_matrix(data)
    except cutprice.InputError:
        raise
    except (TypeError, ValueError) as error:
        raise cutprice.InputError(f"expected a matrix of costs: {error}") from None
    require_square(costs)
    names = labels or range(1, len(costs) + 1)
    for i, j in np.argwhere(np.isnan(costs) & ~missing & ~np.eye(len(costs), dtype=bool))[:1]:
        cause = f"the cost from {names[i]} to {names[j]} must be a number (inf forbids the arc)"
        raise cutprice.InputError(f"{cause}, not nan")
    return Costs(names, matrix.filled(np.nan), typed=is_frame(data))


def _names_rows(frame: Any) -> bool:
    names = set(frame.columns)
    return max(len(names & set(side)) for side in (frame.index, frame.iloc[:, 0])) > 1


def _from_graph(graph: Any, reading: Reading) -> Atsp:
    ends, weights = networkx_arcs(reading, graph, np.minimum)
    costs = np.full((len(graph), len(graph)), np.inf)
    costs[tuple(ends.T)] = weights
    return Atsp.of(costs if graph.is_directed() else np.minimum(costs, costs.T), list(graph))
