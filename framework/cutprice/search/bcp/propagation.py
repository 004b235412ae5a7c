"""Tightening the bounds of a node: by the propagators, by the rows, and by reduced costs."""

from __future__ import annotations

import enum

import numpy as np

from cutprice.algorithms.domains import Domains
from cutprice.algorithms.safe_bounds import DualBound
from cutprice.model.inequalities import Inequalities, filled
from cutprice.model.spaces import Floats, Space
from cutprice.search.attachment import is_due
from cutprice.search.bcp.node_view import NodeView
from cutprice.search.bcp.rows import joined_rows
from cutprice.search.bcp.search import Search

# A smaller change of a bound is not worth another LP.
_PROGRESS = 1e-6
_MOST_ROUNDS = 100


class Domain(enum.Enum):
    """What propagation has done to a node."""

    SAME = enum.auto()
    SMALLER = enum.auto()
    EMPTY = enum.auto()


def propagate_fully(search: Search) -> bool:
    """Before the LP, until nothing changes; False if the node is empty."""
    for _ in range(_MOST_ROUNDS) if search.components.propagators else ():
        if (outcome := propagate(search, with_lp=False)) is Domain.EMPTY:
            return False
        if outcome is Domain.SAME:
            break
    return not search.blocks or propagate_rows(search)


def propagate(search: Search, with_lp: bool) -> Domain:
    """One round of the propagators, all called on the same state."""
    found = []
    for propagator, space in search.components.propagators:
        if propagator.needs_lp != with_lp or not is_due(
            propagator.frequency, search.focus.node.depth
        ):
            continue
        with search.run.env.statistics.calling(propagator) as tally:
            bounds = propagator.propagate(space, NodeView(search, space))
            search.check_stop()
            if bounds is None:
                continue
            # The propagator may have written into the arrays of its own view.
            before = NodeView(search, space)
            lower = np.maximum(filled(bounds[0], space.size), before.lower)
            upper = np.minimum(filled(bounds[1], space.size), before.upper)
            if np.isnan([lower, upper]).any():
                raise ValueError("a bound is NaN")
            changed = (lower > before.lower + _PROGRESS) | (upper < before.upper - _PROGRESS)
            tally.found += int(changed.sum())
        if (lower > upper + _PROGRESS).any():
            return Domain.EMPTY
        if changed.any():
            found.append((space, np.flatnonzero(changed), lower, np.maximum(lower, upper)))
    if not all(_restrict(search, *change) for change in found):
        return Domain.EMPTY
    return Domain.SMALLER if found else Domain.SAME


def propagate_rows(search: Search) -> bool:
    """Tighten the integer coordinates by the rows, which keeps pricers from useless columns."""
    coordinates, focus = search.coordinates, search.focus
    lower, upper = focus.lower.copy(), focus.upper.copy()
    local = [row for row in focus.node.rows if len(row.indices) > 1]
    for domains in [Domains(joined_rows(local))] * bool(local) + [coordinates.domains]:
        if not domains.tighten(lower, upper, coordinates.integer):
            return False
    focus.lower = np.where(coordinates.integer, lower, focus.lower)
    focus.upper = np.where(coordinates.integer, upper, focus.upper)
    return True


def fixed_by_reduced_costs(
    search: Search, proof: DualBound, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The bounds without the whole values at which the proof would reach the cutoff."""
    gap = (search.limit - proof.value) * (1 + 1e-12)
    if not 0 < gap < np.inf:
        return lower, upper
    sizes = np.abs(proof.reduced)
    found = (
        search.coordinates.integer_variables & (sizes > gap / np.maximum(upper - lower, 0.5))
    ).nonzero()[0]
    found = found[lower[found] < upper[found]]
    if not len(found):
        return lower, upper
    steps, rising = np.floor(gap / sizes[found]), proof.reduced[found] > 0
    least, most, lower, upper = lower[found], upper[found], lower.copy(), upper.copy()
    upper[found] = np.where(rising & np.isfinite(least), least + steps, most)
    lower[found] = np.where(~rising & np.isfinite(most), most - steps, least)
    return lower, upper


def _restrict(
    search: Search, space: Space, indices: np.ndarray, lower: Floats, upper: Floats
) -> bool:
    lower, upper = lower[indices], upper[indices]
    block = search.structure.blocks.get(space)
    if block and not block.priced:
        at = indices + block.start
        return search.tighten(at, *search.coordinates.whole(at, lower, upper))
    if not block:
        search.focus.node.tightened += ((space, (indices, lower, upper)),)
    each = Inequalities(np.arange(len(indices) + 1), indices, 1.0, lower, upper)
    return search.impose(search.structure.lift(space, each))
