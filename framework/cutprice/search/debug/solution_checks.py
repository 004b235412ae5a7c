"""Holding cuts, decisions, fixings and bounds against a known solution.

Each function makes the stand-in for one method of a component.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from cutprice.ground.errors import ProofError
from cutprice.model.columns import ColumnCut
from cutprice.model.component import Component, overrides
from cutprice.model.formulation import Structure
from cutprice.model.inequalities import Inequalities, Inequality, filled
from cutprice.model.nodes import Filter
from cutprice.model.search_components import BranchingRule, Separator
from cutprice.model.spaces import Floats, Space
from cutprice.search.debug.known_solutions import KnownSolution, excesses

_TOLERANCE = 1e-6
_LONGEST = 200


class Witness(Protocol):
    """The known solutions of one run."""

    def solutions(self) -> Sequence[KnownSolution]:
        """Those that are points of the formulation being searched."""

    def suspect(self, known: KnownSolution, deed: str) -> None:
        """Record what is right only if another solution as good is left."""


def checked_cuts(component: Any, witness: Witness) -> Callable[..., Any]:
    """A handler may break symmetry, so it is only suspected. A generator stays lazy."""
    separate = component.separate

    def valid(space: Space, found: Any) -> Inequalities:
        cuts = Inequalities.of(found)
        Structure.require_inside(space, cuts)
        for known in witness.solutions() if len(cuts) else ():
            for row in np.flatnonzero(excesses(cuts, known.point(space)) > 0)[:1]:
                cut, point = next(iter(cuts.take([row]))), known.point(space)
                deed = (
                    f"{_who(component)} gave an invalid cut: {_short(cut)} removes {known.title},"
                    f" where the sum is {cut.values @ point[cut.indices]:g}"
                )
                if isinstance(component, Separator):
                    raise ProofError(deed)
                witness.suspect(known, deed)
        return cuts

    def checked(space: Space, point: Floats) -> Any:
        found = separate(space, point)
        if not isinstance(found, Iterator):
            return valid(space, found)
        return (item for item in found if valid(space, item) is not None)

    return checked


def checked_column_cuts(separator: Any, witness: Witness) -> Callable[..., Any]:
    separate = separator.separate_columns

    def checked(space: Space, node: Any) -> Iterator[ColumnCut]:
        for cut in separate(space, node) or ():
            for known in witness.solutions():
                if _meets(known, space, cut) is False:
                    raise ProofError(
                        f"{_who(separator)} gave an invalid cut: a ColumnCut with the sides"
                        f" {cut.lower:g} and {cut.upper:g} removes {known.title}, whose columns"
                        f" are {_short([column for column, _ in known.columns[space]])}"
                    )
            yield cut

    return checked


def checked_children(rule: Any, witness: Witness) -> Callable[..., Any]:
    branch = rule.branch

    def checked(space: Space, node: Any) -> Any:
        found = branch(space, node) or ()
        children = [one if isinstance(one, Inequality | Filter) else list(one) for one in found]
        steps = [list(node.child(one, rule.name).own_steps()) for one in children]
        for known in _inside(node, witness) if children else ():
            if all(False in [_obeys(known, step, node.search) for step in own] for own in steps):
                raise ProofError(
                    f"{_who(rule)} loses {known.title}: at depth {node.depth} it is in none of"
                    f" the children {_short(children)}"
                )
        return children

    return checked


def checked_fixings(propagator: Any, witness: Witness) -> Callable[..., Any]:
    propagate = propagator.propagate

    def checked(space: Space, node: Any) -> Any:
        bounds = propagate(space, node)
        for known in () if bounds is None else _inside(node, witness):
            point, (lower, upper) = known.point(space), (filled(b, space.size) for b in bounds)
            outside = np.flatnonzero((point < lower - _TOLERANCE) | (point > upper + _TOLERANCE))
            for k in outside[:1] if known.value < node.search.cutoff else ():
                witness.suspect(
                    known,
                    f"{_who(propagator)} removed {known.title} by the fixing {lower[k]:g} <="
                    f" x[{k}] <= {upper[k]:g} at depth {node.depth}, where x[{k}] is {point[k]:g}",
                )
        return bounds

    return checked


def checked_bounds(relaxation: Any, witness: Witness) -> Callable[..., Any]:
    relax = relaxation.relax

    def checked(space: Space, node: Any) -> Any:
        relaxed, search = relax(space, node), node.search
        for known in () if relaxed is None else _inside(node, witness):
            slack = max(search.run.bounds.tolerance, _TOLERANCE * max(abs(known.value), 1.0))
            if known.value < min(search.run.sign * relaxed.bound - slack, search.cutoff):
                witness.suspect(
                    known,
                    f"{_who(relaxation)} gave the bound {relaxed.bound:.10g} at depth {node.depth},"
                    f" where the node holds {known.title}",
                )
        return relaxed

    return checked


def _inside(node: Any, witness: Witness) -> Iterator[KnownSolution]:
    """The solutions that are surely in the node."""
    search, focus = node.search, node.search.focus
    for known in witness.solutions():
        point = known.coordinates
        if ((point < focus.lower - _TOLERANCE) | (point > focus.upper + _TOLERANCE)).any():
            continue
        if all(_obeys(known, step, search) for step in focus.node.steps()):
            yield known


def _obeys(known: KnownSolution, step: Any, search: Any) -> bool | None:
    """None if that is not known."""
    decision, space = step.decision, step.space
    if isinstance(decision, Inequality):
        excess = excesses(Inequalities.of(decision), known.point(space))[0]
        return None if np.isnan(excess) else bool(excess <= 0)
    if not isinstance(decision, Filter):
        return _meets(known, space, decision.cut)
    rule = search.components.filter_rule(step.rule)
    if space not in known.columns or not overrides(rule, BranchingRule, "allows"):
        return None
    return all(rule.allows(space, decision.data, column) for column, _ in known.columns[space])


def _meets(known: KnownSolution, space: Space, cut: ColumnCut) -> bool | None:
    if space not in known.columns:
        return None
    total = sum(value * cut.coefficient(column) for column, value in known.columns[space])
    return bool(cut.lower - _TOLERANCE <= total <= cut.upper + _TOLERANCE)


def _who(component: Component) -> str:
    return f"{component.kind} '{component.name}'"


def _short(value: object) -> str:
    text = str(value)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 40]} ... {text[-35:]}"
