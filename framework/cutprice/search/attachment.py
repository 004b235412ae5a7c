"""Which components attach to which spaces of a formulation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from cutprice.discovery.general_options import (
    LpOptions,
    PricingOptions,
    SeparationOptions,
    TreeOptions,
)
from cutprice.ground.errors import PluginError, UsageError, suggest
from cutprice.model import search_components as kinds
from cutprice.model.component import applies, overrides
from cutprice.model.formulation import Formulation
from cutprice.model.scan import Scan
from cutprice.model.spaces import Space
from cutprice.search.state import RunState

Kind = TypeVar("Kind", bound=kinds.SearchComponent)


class Attached(NamedTuple, Generic[Kind]):
    """A component's own copy for one space."""

    component: Kind
    space: Space


def is_due(frequency: int, depth: int) -> bool:
    return depth == 0 if frequency == 0 else depth % frequency == 0


def _is_for(component: kinds.SearchComponent, space: Space) -> bool:
    try:
        return isinstance(space, component.space)
    except TypeError:
        raise PluginError(
            f"the {component.kind} '{component.name}' has space = {component.space!r}: set it to"
            f" the class of the spaces that it works in, such as {type(space).__name__}"
        ) from None


class AttachedComponents:
    """The attached of each kind in the order they are called, and the options of the strategies."""

    def __init__(self, run: RunState, formulation: Formulation) -> None:
        self._run = run
        self._structure = formulation.structure
        self.settings = run.settings.over(
            formulation.options, formulation.enable, formulation.disable
        )
        priced = [block.space for block in self._structure.blocks.values() if block.priced]
        self.lp = LpOptions()
        self.separation = SeparationOptions()
        self.pricing = PricingOptions()
        self.tree = self.settings.configured(TreeOptions())
        self.handlers = self._attached(kinds.ConstraintHandler)
        self.separators: list[Attached[kinds.Separator]] = []
        if formulation.lp:
            self.lp = self.settings.configured(self.lp)
            self.separation = self.settings.configured(self.separation)
            self.separators = self._attached(kinds.Separator)
        for separator, _ in self.separators:
            separator.scan = Scan(self.separation.order, run.rng)
        self.propagators = self._attached(kinds.Propagator)
        self.relaxations = self._attached(kinds.Relaxation, lambda one: not one.is_master)
        # A relaxation that stands for the formulation's own LP.
        named = self._attached(kinds.Relaxation, lambda one: one.is_master)
        self.named_lp = named[0].component if named else None
        self.heuristics = self._attached(kinds.Heuristic, self._finds)
        self.rules = self._attached(kinds.BranchingRule)
        self.rules.sort(key=lambda one: one.component.name not in run.settings.enable)
        self.pricers = [one for one in self._attached(kinds.Pricer) if one.space in priced]
        self.pricers.sort(key=lambda one: one.component.exact)
        if priced:
            self.pricing = self.settings.configured(self.pricing)
        for space in priced:
            self._require_exact_pricer(space)
        self._require_known_options(formulation)
        self._note_pricers_without_space()
        if run.env.debugger:
            run.env.debugger.watch(run, formulation, self)

    def filter_rule(self, name: str) -> kinds.BranchingRule:
        """The rule behind a Filter, which a resumed search needs even if it is now switched off."""
        for rule, _ in self.rules:
            if rule.name == name:
                return rule
        run = self._run
        prototype = run.env.registry.find(kinds.BranchingRule, name, run.problem.name)
        return run.configured(prototype, self.settings)

    def _finds(self, heuristic: kinds.Heuristic) -> bool:
        needs_columns = isinstance(heuristic, kinds.MasterHeuristic)
        return (
            self._run.evaluates
            and overrides(heuristic, kinds.Heuristic, "find")
            and (not needs_columns or any(b.priced for b in self._structure.blocks.values()))
        )

    def _attached(
        self, kind: type[Kind], wanted: Callable[[Kind], bool] = lambda _: True
    ) -> list[Attached[Kind]]:
        attached = [
            Attached(self._run.configured(prototype, self.settings), space)
            for prototype in self._run.prototypes(kind)
            if wanted(prototype)
            for space in self._structure.spaces
            if _is_for(prototype, space) and self.settings.selects(prototype)
        ]
        return sorted(attached, key=lambda one: -one.component.priority)

    def _require_known_options(self, formulation: Formulation) -> None:
        """A misspelt default would do nothing. Those of absent plugins cannot be judged."""
        if not formulation.options:
            return
        owners = [
            self.lp,
            self.separation,
            self.pricing,
            self.tree,
            *self._run.prototypes(kinds.SearchComponent),
        ]
        for key in formulation.options:
            name, _, option = key.partition(".")
            known = [
                known for one in owners if one.name == name for known in one.declared_options()
            ]
            if known and option not in known:
                raise ValueError(f"{name} has no option '{option}'. {suggest(option, known)}")

    def _note_pricers_without_space(self) -> None:
        for name in dict.fromkeys(one.name for one, _ in self.pricers if one.space is Space):
            served = {type(space).__name__ for one, space in self.pricers if one.name == name}
            if len(served) > 1:
                self._run.note(
                    f"The pricer '{name}' names no space, so it is called for each of"
                    f" {', '.join(sorted(served))}. Set its `space` to the class that it prices."
                )

    def _why_no_pricer(self, space: Space) -> str:
        """What to change in the pricers that come nearest."""
        run, wanted, reasons = self._run, type(space).__name__, []
        for pricer in run.env.registry.components(kinds.Pricer):
            serves = applies(pricer.problem, run.problem.name)
            if not _is_for(pricer, space):
                theirs = getattr(pricer.space, "__name__", pricer.space)
                cause = f"has space = {theirs}, not {wanted}" if serves else ""
            elif not serves:
                cause = f"has problem = {pricer.problem!r}, not '{run.problem.name}'"
            elif not applies(pricer.method, run.method.name):
                cause = f"has method = {pricer.method!r}, not '{run.method.name}'"
            else:
                cause = "is switched off" if pricer.exact else "has exact = False"
            if cause:
                reasons.append(f"The pricer '{pricer.name}' {cause}.")
        return " ".join(reasons) or (
            f"Write a Pricer with space = {wanted}, and return it from the hook cutprice_pricers."
        )

    def _require_exact_pricer(self, space: Space) -> None:
        exact = [pricer for pricer, own in self.pricers if own is space and pricer.exact]
        if not exact:
            raise UsageError(
                f"no exact pricer is switched on for the space {type(space).__name__};"
                f" without one, no bound would hold. {self._why_no_pricer(space)}"
            )
        blind = [pricer.name for pricer in exact if not pricer.handles_column_cuts]
        for separator, own in self.separators:
            if own is space and blind and overrides(separator, kinds.Separator, "separate_columns"):
                raise UsageError(
                    f"the separator '{separator.name}' cuts on columns, but the exact pricer"
                    f" '{blind[0]}' does not declare handles_column_cuts"
                )
