"""`maximize` and `minimize`, for set functions written in Python."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

import cutprice
from cutprice_submodular.data_correcting import FunctionSearch
from cutprice_submodular.functions import SetFunction, Submodular, Supermodular


def maximize(
    function: Callable[[frozenset[Any]], float],
    elements: Iterable[Hashable],
    *,
    epsilon: float = 0.0,
    order: int = 0,
    branching: str = "binary",
    spot_checks: int = 0,
    **limits: Any,
) -> cutprice.Result:
    """Maximise a submodular function over the subsets of `elements`, to within `epsilon`.

    The function takes a frozenset. It may be minus infinity on the empty set, and on no other.
    `order` is that of the preservation rules, and `branching` is "binary" or "non-binary".
    `spot_checks` random inequalities are tested first. `limits` are keywords of `cutprice.solve`,
    such as `time_limit`. The set is the result's `solution["chosen"]`.

    Raises InputError if a spot check fails or a value is not finite.
    """
    options = {"epsilon": epsilon, "order": order, "branching": branching}
    return _solve(Submodular(), SetFunction(function, elements, 1), options, spot_checks, limits)


def minimize(
    function: Callable[[frozenset[Any]], float],
    elements: Iterable[Hashable],
    *,
    epsilon: float = 0.0,
    order: int = 0,
    branching: str = "binary",
    spot_checks: int = 0,
    **limits: Any,
) -> cutprice.Result:
    """The mirror image of `maximize`, for a supermodular function."""
    options = {"epsilon": epsilon, "order": order, "branching": branching}
    return _solve(Supermodular(), SetFunction(function, elements, -1), options, spot_checks, limits)


def _solve(
    problem: cutprice.Problem,
    function: SetFunction,
    options: dict[str, Any],
    spot_checks: int,
    limits: dict[str, Any],
) -> cutprice.Result:
    if unshared := sorted(limits.keys() & {"checkpoint", "workers", "scheduler"}):
        raise cutprice.UsageError(
            f"a Python function cannot be saved or sent: drop '{unshared[0]}'"
        )
    function.spot_check(spot_checks, np.random.default_rng(limits.get("seed", 0)))
    options = {**options, **(limits.pop("options", None) or {})}
    plugins = [problem, FunctionSearch(), *limits.pop("plugins", ())]
    return cutprice.solve(problem.name, function, options=options, plugins=plugins, **limits)
