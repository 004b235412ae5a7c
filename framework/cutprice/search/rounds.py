"""One round of separation, with no solver involved: call the components, then choose."""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterator, Sequence
from typing import Any

import numpy as np

from cutprice.algorithms import selection
from cutprice.algorithms.deep import InnerPoints
from cutprice.discovery.general_options import SeparationOptions
from cutprice.model.formulation import Formulation, Structure
from cutprice.model.inequalities import Cuts, Inequalities, filled
from cutprice.model.scan import Scan
from cutprice.model.search_components import Separator
from cutprice.model.spaces import Floats, Integers, Space
from cutprice.search.attachment import Attached, AttachedComponents, is_due
from cutprice.search.state import RunState

# A ranking needs more candidates than it keeps.
_SURPLUS = 4


def violated_cuts(
    run: RunState, one: Attached[Any], point: Floats, tolerance: float, target: Floats | None = None
) -> Inequalities:
    """Call one component, on `target` if given, and keep the best of what `point` violates."""
    component, space = one
    with run.env.statistics.calling(component) as tally:
        found = component.separate(space, (point if target is None else target).copy())
        cuts = Inequalities.of(_until_enough(found, point, tolerance, component.max_cuts))
        if not len(cuts):
            return cuts
        Structure.require_inside(space, cuts)
        cuts = _scaled_up(cuts)
        violations = cuts.violations(point)
        rows = np.flatnonzero(violations > tolerance)
        if len(rows) > component.max_cuts:
            rows = np.sort(rows[np.argsort(-violations[rows], kind="stable")[: component.max_cuts]])
        tally.found += len(rows)
        return cuts if len(rows) == len(cuts) else cuts.take(rows)


def _until_enough(found: Cuts, point: Floats, tolerance: float, enough: int) -> Any:
    if not isinstance(found, Iterator):
        return found
    batches, violated = [], 0
    # A handler's generator must be read until it gives a violated row, however many others come.
    while violated < enough and (items := list(itertools.islice(found, 1))):
        if not isinstance(items[0], Inequalities):
            items += itertools.islice(found, enough - violated - 1)
        batches.append(Inequalities.of(items))
        violated += int((batches[-1].violations(point) > tolerance).sum())
    return batches


def _scaled_up(cuts: Inequalities) -> Inequalities:
    """Rows of tiny coefficients would pass every absolute tolerance."""
    if np.abs(cuts.values).min(initial=1.0) >= 1:
        return cuts
    factor = 1 / np.minimum(selection.norms(cuts), 1.0)
    values = cuts.values * np.repeat(factor, np.diff(cuts.indptr))
    return Inequalities(cuts.indptr, cuts.indices, values, cuts.lower * factor, cuts.upper * factor)


class Rounds:
    """The separators and handlers of a formulation. Points and cuts are in block coordinates.

    Incumbents are placed through `encoder`, which may be a larger formulation.
    """

    def __init__(
        self,
        run: RunState,
        structure: Structure,
        components: AttachedComponents,
        encoder: Formulation | None,
    ) -> None:
        self._run = run
        self._structure = structure
        self._encoder = encoder
        self._options: SeparationOptions = components.separation
        attached: list[Attached[Any]] = [
            one for one in components.handlers if one.component.fractional
        ]
        self.attached: Sequence[Attached[Any]] = sorted(
            attached + components.separators, key=_urgency
        )
        self._tiers = [
            (list(tier), Scan(self._options.order, run.rng))
            for _, tier in itertools.groupby(self.attached, key=_urgency)
        ]
        self.restart()

    @classmethod
    def of_space(cls, run: RunState, space: Space, only: Container[str] | None = None) -> Rounds:
        """Rounds in one space, under the settings of the formulation being searched, if any."""
        outer = run.formulation
        alone = Formulation(lambda point: None)
        if outer:
            alone.options, alone.enable, alone.disable = outer.options, outer.enable, outer.disable
        alone.variables(space)
        exposed = outer is not None and space in outer.structure.spaces
        components = AttachedComponents(run, alone)
        if only is not None:
            components.handlers = [one for one in components.handlers if one[0].name in only]
            components.separators = [one for one in components.separators if one[0].name in only]
        return cls(run, alone.structure, components, outer if exposed else None)

    def restart(self) -> None:
        """Begin at another node."""
        options = self._options
        self._inner = InnerPoints(self._reference, options.deep_weight, options.deep_follow)

    def is_called(self, separator: Separator, depth: int, count: int) -> bool:
        waits = separator.delayed and count >= self._options.few_cuts
        return is_due(separator.frequency, depth) and not waits

    def gather(self, point: Floats, depth: int, count: int = 0) -> Inequalities:
        """Violated cuts; `count` have been found by other means."""
        deep = self._gather(point, depth, count, deep=True) if self._options.deep != "none" else []
        return Inequalities.of(deep or self._gather(point, depth, count, deep=False))

    def choose(self, cuts: Inequalities, point: Floats, objective: Floats) -> Integers:
        """The rows to add, best first."""
        options = self._options
        order = selection.ranked(cuts, point, objective, options.ranking, self._run.rng)
        is_distinct = np.zeros(len(cuts), dtype=bool)
        is_distinct[selection.distinct(cuts)] = True
        order = order[is_distinct[order]]
        if options.disjoint:
            order = selection.disjoint(cuts, order, len(point), options.max_cuts)
        return order[: options.max_cuts]

    def _gather(
        self, coordinates: Floats, depth: int, count: int, deep: bool
    ) -> list[Inequalities]:
        options = self._options
        enough = options.max_cuts * (1 if options.ranking == "first" else _SURPLUS)
        points: dict[Space, tuple[Floats, Floats | None]] = {}
        found = []
        for attached, scan in self._tiers:
            for number in scan.order(len(attached)).tolist():
                if count >= enough or self._run.stopped:
                    break
                scan.advance(1)
                component, space = one = attached[number]
                if isinstance(component, Separator) and not self.is_called(component, depth, count):
                    continue
                if space not in points:
                    point = self._structure.project(space, coordinates)
                    points[space] = point, self._inner.target(space, point) if deep else None
                point, target = points[space]
                if deep and target is None:
                    continue
                cuts = violated_cuts(self._run, one, point, options.min_violation, target)
                if len(cuts):
                    found.append(self._structure.lift(space, cuts))
                    count += len(cuts)
        return found

    def _reference(self, space: Space) -> Floats | None:
        bounds, wanted = self._run.bounds, self._options.deep
        structure = self._encoder.structure if self._encoder else self._structure
        known: Any = {}
        if wanted == "centre":
            if (centre := space.centre()) is not None:
                return filled(centre, space.size)
            known = {block: block.centre() for block in structure.blocks}
        elif self._encoder and self._encoder.encode:
            if not bounds.has_incumbent:
                return None
            known = self._encoder.encode(bounds.incumbent)
        reference = structure.project_known(space, known)
        if reference is None:
            name = type(space).__name__
            self._run.note(f"No deep separation in {name}: its {wanted} is not known.")
        return reference


def _urgency(one: Attached[Any]) -> int:
    return -one.component.priority
