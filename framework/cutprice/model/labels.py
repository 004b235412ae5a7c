"""From the labels in a solution back to positions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cutprice.ground.errors import InvalidSolution
from cutprice.ground.json_values import plain
from cutprice.model.spaces import Integers


def indices_of(chosen: Any, labels: Sequence[Any], what: str, *, repeats: bool = False) -> Integers:
    """The position in `labels` of each chosen label, for `Problem.decode`.

    Labels match also after a trip through JSON. Raises InvalidSolution, calling a label a `what`,
    if `chosen` is no list, or holds an unknown label or, without `repeats`, one label twice.
    """
    if not isinstance(chosen, Iterable) or isinstance(chosen, str | dict):
        raise InvalidSolution(f"expected a list with one entry per {what}, not {chosen!r}")
    chosen = list(chosen)
    found = _among_numbers(chosen, labels)
    if found is None:
        found = _by_saved_form(chosen, labels, what)
    if not repeats and (counts := np.bincount(found)).max(initial=0) > 1:
        raise InvalidSolution(f"the {what} {labels[int(counts.argmax())]!r} is listed twice")
    return found


def _among_numbers(chosen: list[Any], labels: Sequence[Any]) -> Integers | None:
    """The positions, if the labels are consecutive whole numbers that include all the chosen."""
    if {*map(type, labels), *map(type, chosen)} != {int} or not len(labels):
        return None
    numbers, wanted = np.array(labels), np.array(chosen)
    if not numbers.dtype == wanted.dtype == np.int64 or (np.diff(numbers) != 1).any():
        return None
    return (
        wanted - numbers[0] if numbers[0] <= wanted.min() <= wanted.max() <= numbers[-1] else None
    )


def _by_saved_form(chosen: list[Any], labels: Sequence[Any], what: str) -> Integers:
    saved = [repr(plain(label)) for label in labels]
    position = {text: index for index, text in enumerate(saved)}
    # Two labels with one saved form, such as (1, 2) and frozenset({1, 2}), differ as objects.
    by_object = {} if len(position) == len(saved) else {repr(a): i for i, a in enumerate(labels)}
    indices = []
    for label in chosen:
        index = by_object.get(repr(label), position.get(repr(plain(label))))
        if index is None:
            raise InvalidSolution(f"there is no {what} {label!r}")
        indices.append(index)
    return np.array(indices, dtype=np.int64)
