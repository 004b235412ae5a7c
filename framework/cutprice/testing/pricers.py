"""Checking a pricer against all columns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from cutprice.algorithms.columns import canonical, reduced_costs
from cutprice.faces.components.ryan_foster import RyanFoster
from cutprice.model.columns import Column, Duals, Priced
from cutprice.model.nodes import Filter
from cutprice.model.partition import Partition
from cutprice.model.search_components import Pricer
from cutprice.model.spaces import Space
from cutprice.testing.nodes import TOLERANCE, StaticNode, at_work


def check_pricer(
    pricer: Pricer,
    space: Space,
    columns: Iterable[Column],
    *,
    instance: Any = None,
    sense: Literal["min", "max"] = "min",
    trials: int = 60,
    seed: int = 0,
) -> int:
    """Check a pricer against all `columns` of a space, and return how many improving ones it gave.

    It is called at random duals, a third of them Farkas duals, and in a Partition under random
    Ryan-Foster decisions. Its columns must be among those given. An exact pricer must keep the
    promises of `Pricer.price` and `Priced`. `instance` becomes `pricer.run.instance`.
    """
    copied, rng = at_work(pricer, instance, seed), np.random.default_rng(seed)
    every = list(canonical(columns))
    known = {_key(column) for column in every}
    typical = np.mean([abs(c.cost) / max(np.abs(c.values).sum(), 1) for c in every]) or 1.0
    improving = 0
    for trial in range(trials):
        weight = 0.0 if trial % 3 == 2 else 1.0 if sense == "min" else -1.0
        values = typical * rng.normal(rng.uniform(-1.5, 1.5), rng.uniform(0.1, 1), space.size)
        duals, node = Duals(values * (1.0 if weight else 0.01), weight), _node(space, rng)
        answer = copied.price(space, duals, node)
        priced = answer if isinstance(answer, Priced) else Priced(answer or ())
        found = list(canonical(priced.columns))
        situation = f"at {duals} under the decisions {list(node.decisions)}"
        for column in found:
            if len(column.indices) and _key(column) not in known:
                raise AssertionError(f"{copied.name} returned {column}, which is no column")
        costs = reduced_costs(list(filter(node.allows, found)), duals)
        least = reduced_costs(list(filter(node.allows, every)), duals).min(initial=0.0)
        improving += int((costs < -TOLERANCE).sum())
        if priced.least is not None and min(priced.least, 0.0) > least + TOLERANCE:
            raise AssertionError(f"{copied.name} claims {priced.least} for {least} {situation}")
        best = costs.min(initial=0.0)
        missed = best >= 0 > least + TOLERANCE if answer is priced else best > least + TOLERANCE
        if copied.exact and priced.complete and missed:
            raise AssertionError(
                f"{copied.name} found the reduced cost {best}, and the least is {least} {situation}"
            )
    if not improving:
        raise AssertionError(f"{copied.name} found no improving column, so nothing was checked")
    return improving


def _key(column: Column) -> tuple[Any, ...]:
    return float(f"{column.cost:.10g}"), column.indices.tobytes(), column.values.round(9).tobytes()


def _node(space: Space, rng: np.random.Generator) -> StaticNode:
    decisions = []
    if isinstance(space, Partition) and space.size > 1:
        for _ in range(rng.integers(4)):
            pair = rng.choice(space.size, 2, replace=False).tolist()
            decisions.append(Filter([str(rng.choice(["together", "apart"])), *pair]))
    return StaticNode(space, decisions=decisions, rule=RyanFoster())
