"""Checking a pricer against all columns."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from cutprice.algorithms.columns import canonical, reduced_costs
from cutprice.faces.components.ryan_foster import RyanFoster
from cutprice.model.columns import Column, ColumnCut, Columns, Duals
from cutprice.model.nodes import Filter
from cutprice.model.partition import Partition
from cutprice.model.search_components import Pricer
from cutprice.model.spaces import Space
from cutprice.search.bcp.component_bounds import ImageBox
from cutprice.search.debug.pricer_trials import RETURNS_NONE, Trial, slip_behind, typical_dual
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
    count: float | tuple[float, float] | None = None,
    column_cuts: Sequence[ColumnCut] | None = None,
) -> int:
    """Check a pricer against all `columns` of a space, and return how many improving ones it gave.

    It is called at random duals, a third of them Farkas duals, and in a Partition under random
    Ryan-Foster decisions. Its columns must be among those given. An exact pricer must keep the
    promises of `Pricer.price` and `Priced`. `instance` becomes `pricer.run.instance`.

    With the `count` of `Formulation.priced`, the duals have a constant. So they do for a pricer
    that `handles_image_bounds`, which gets random bounds. One that `handles_column_cuts` gets some
    of `column_cuts`, or else subset-row cuts that have no `data`.
    """
    copied, rng = at_work(pricer, instance, seed), np.random.default_rng(seed)
    every = canonical(columns)
    known, typical = {_key(column) for column in every}, typical_dual(every)
    cuts = _subset_rows(space, rng) if column_cuts is None else column_cuts
    cuts = cuts if copied.handles_column_cuts else ()
    done = []
    for number in range(trials):
        weight = 0.0 if number % 3 == 2 else 1.0 if sense == "min" else -1.0
        scale = typical * (1.0 if weight else 0.01)
        values = scale * rng.normal(rng.uniform(-1.5, 1.5), rng.uniform(0.1, 1), space.size)
        duals, node = Duals(values, weight), _node(space, rng)
        node.image_bounds[0][:] = -np.inf if (every.values < 0).any() else 0.0
        if copied.handles_image_bounds and number % 2 and len(every):
            _bound_images(node, every, rng)
        if count is not None or copied.handles_image_bounds:
            duals = replace(duals, constant=scale * rng.normal(0, 2))
        if cuts and number % 4:
            # The cuts matter only where many columns improve.
            duals = Duals(values + scale, weight, _with_duals(cuts, scale, rng), duals.constant)
        try:
            done.append(Trial.of(copied.price, space, duals, node))
        except Exception as error:
            if column_cuts is not None or not duals.column_cuts:
                raise
            cuts = ()
            advice = "to check it under cuts, pass your own as column_cuts"
            warnings.warn(f"{copied.name} raised {error!r}: {advice}", stacklevel=2)
    return _judge(copied, done, every, known)


def _judge(pricer: Pricer, trials: list[Trial], every: Columns, known: set[Any]) -> int:
    strays = []
    for trial in trials:
        found, (lower, upper) = list(canonical(trial.columns)), trial.node.image_bounds
        for column in found:
            if len(column.indices) and _key(column) not in known:
                raise AssertionError(f"{pricer.name} returned {column}, which is no column")
            if len(column.indices) and not ImageBox(lower, upper).holds(column):
                raise AssertionError(
                    f"{pricer.name} declares handles_image_bounds, but returned {column} for the"
                    f" image_bounds {lower.tolist()} and {upper.tolist()}"
                )
        trial.columns = list(filter(trial.node.allows, found))
        strays.append(len(trial.columns) < len(found))
    for trial, has_stray in zip(trials, strays, strict=True):
        if fault := trial.fault(every, pricer.exact, TOLERANCE):
            slip = slip_behind(trials, every, pricer.exact, TOLERANCE)
            raise AssertionError(
                f"{pricer.name} {fault}. {slip}{' It breaks a decision.' * has_stray}"
                f"\nThe duals: {trial.duals}\nThe decisions: {list(trial.node.decisions)}"
            )
    improving = sum(int((reduced_costs(t.columns, t.duals) < -TOLERANCE).sum()) for t in trials)
    if not improving:
        hint = f". {RETURNS_NONE}" * all(trial.returned_none for trial in trials)
        raise AssertionError(
            f"{pricer.name} found no improving column, so nothing was checked{hint}"
        )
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


def _bound_images(node: StaticNode, every: Columns, rng: np.random.Generator) -> None:
    """As branching does: at least an entry of some column, or less. No column may be left."""
    lower, upper = node.image_bounds
    for entry in rng.integers(len(every.indices), size=rng.integers(1, 4)):
        index, value = every.indices[entry], every.values[entry]
        if lower[index] < value <= upper[index] and rng.random() < 0.5:
            lower[index] = value
        elif lower[index] < value <= upper[index]:
            upper[index] = value - 1


def _subset_rows(space: Space, rng: np.random.Generator) -> list[ColumnCut]:
    def cut(rows: np.ndarray) -> ColumnCut:
        return ColumnCut(lambda c: float(c.values[np.isin(c.indices, rows)].sum() // 2), upper=1)

    # A generator of their own leaves the other trials as they are without cuts.
    return [cut(own.permutation(space.size)[:3]) for own in rng.spawn(10)]


def _with_duals(
    cuts: Sequence[ColumnCut], scale: float, rng: np.random.Generator
) -> list[tuple[ColumnCut, float]]:
    """Some of the cuts, each with a dual of a sign that its sides allow."""
    chosen = [cuts[k] for k in rng.permutation(len(cuts))[:6]]
    ranges = [(-5 * np.isfinite(cut.upper), 5 * np.isfinite(cut.lower)) for cut in chosen]
    return [(cut, scale * rng.uniform(*ends)) for cut, ends in zip(chosen, ranges, strict=True)]
