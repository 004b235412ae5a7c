"""Weights from the attributes of edges, as networkx and the graph formats hold them."""

from __future__ import annotations

import contextlib
import itertools
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutprice.io.numerals import is_number
from cutprice.io.reading import Reading, listed, plural
from cutprice.io.tabular.pairs import Pairs

_ABSENT = object()


def weighted(
    reading: Reading,
    pairs: Pairs,
    attributes: Sequence[Mapping[Any, Any]],
    wanted: str = "weight",
    option: str = "input.weight",
) -> Pairs:
    """The pairs with their `wanted` attribute as weights, if any has it. Raises InputError.

    `input.weight` replaces the default name. A name in another case serves where the exact one is
    absent, and a pair with neither weighs 1.
    """
    if wanted == "weight" and reading.options.weight != "auto":
        wanted = reading.options.weight
    names = list(dict.fromkeys(itertools.chain.from_iterable(attributes)))
    keys = [name for name in names if str(name).casefold() == wanted.casefold()]
    keys.sort(key=lambda name: name != wanted)
    if not keys:
        if attributes and wanted != "weight":
            offer = listed(names) or "none"
            raise reading.error(f"the edges have no attribute '{wanted}'; they have {offer}")
        if others := _numeric(attributes, [name for name in names if name not in ("id", "key")]):
            reading.warn(
                f"the edges have no attribute 'weight', so all weigh 1; ignored {listed(others)}"
                f" (--set {option}={others[0]} takes it)"
            )
        return pairs
    if len(keys) > 1:
        reading.warn(f"the edges have {listed(keys)}; the first gives the weight (see {option})")
    values = [data.get(keys[0], _ABSENT) for data in attributes]
    for key in keys[1:]:
        known = zip(values, attributes, strict=True)
        values = [data.get(key, value) if value is _ABSENT else value for value, data in known]

    def edge(index: int) -> str:
        return ", ".join(repr(pairs.labels[end]) for end in pairs.ends[index])

    if bare := [index for index, value in enumerate(values) if value is _ABSENT]:
        reading.warn(
            f"weight 1 was given to {plural(len(bare), 'edge')} without '{keys[0]}',"
            f" the first {edge(bare[0])}"
        )
    weights = _numbers(values)
    for index in np.flatnonzero(np.isnan(weights))[:1].tolist():
        cause = f"the weight must be a finite number, not {values[index]!r}"
        raise reading.error(f"{cause} (the edge {edge(index)})", pairs.lines[index] or None)
    return pairs._replace(weights=weights)


def networkx_arcs(
    reading: Reading, graph: Any, merge: np.ufunc
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The ends of each edge, as places among the nodes, and its weight. Parallel edges `merge`."""
    index = {node: place for place, node in enumerate(graph)}
    places: list[int] = []
    attributes = []
    for tail, head, data in graph.edges(data=True):
        places += index[tail], index[head]
        attributes.append(data)
    ends, count = np.array(places, np.int64).reshape(-1, 2), len(attributes)
    pairs = Pairs(list(index), ends, np.ones(count), np.zeros(count, np.int64))
    weights = np.asarray(weighted(reading, pairs, attributes).weights)
    # networkx lists parallel edges one after the other.
    starts = np.flatnonzero(np.diff(ends[:, 0] * len(index) + ends[:, 1], prepend=-1))
    if len(starts) == count:
        return ends, weights
    rule = "their weights are added" if merge is np.add else "the shortest counts"
    reading.note(f"merged {plural(count - len(starts), 'parallel edge')}: {rule}")
    return ends[starts], merge.reduceat(weights, starts)


def _numbers(values: list[Any]) -> NDArray[np.float64]:
    """NaN for what is no number, and for text that is no finite one."""
    if set(map(type, values)) <= {int, float, np.int64, np.float64}:
        with contextlib.suppress(OverflowError):
            return np.array(values, np.float64)
    return np.fromiter(map(_number, values), np.float64, len(values))


def _number(value: Any) -> float:
    try:
        number = 1.0 if value is _ABSENT else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    is_faulty = isinstance(value, str) and ("_" in value or math.isinf(number))
    return math.nan if is_faulty else number


def _numeric(attributes: Sequence[Mapping[Any, Any]], names: list[Any]) -> list[Any]:
    """The names whose first value is a number."""
    firsts = ((name, next(data[name] for data in attributes if name in data)) for name in names)
    return [
        name
        for name, value in firsts
        if (is_number(value.strip()) if isinstance(value, str) else isinstance(value, numbers.Real))
    ]
