"""`cutprice.attach`: separators and constraint handlers in a PySCIPOpt model of the user's."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from cutprice.backends.scip import ScipBackend
from cutprice.discovery.general_options import SeparationOptions
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings, option_keys
from cutprice.ground.errors import UsageError, suggest, warn
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities
from cutprice.model.problems import Method, Problem
from cutprice.model.records import ComponentReport
from cutprice.model.search_components import ConstraintHandler, SearchComponent, Separator
from cutprice.model.spaces import Floats, Space
from cutprice.search.attachment import AttachedComponents
from cutprice.search.bcp.cutting import HANDLER_TOLERANCE
from cutprice.search.environment import Environment
from cutprice.search.rounds import Rounds, violated_cuts
from cutprice.search.run import MethodRun
from cutprice.search.state import AnyComponent
from cutprice.search.statistics import Statistics

_LEFT_TO_SCIP = (
    "max_rounds", "max_root_rounds", "tailing_rounds", "tailing_gain", "max_age", "pool",
)  # fmt: skip


class Attachment:
    """What the attached components have done so far. Printing it gives a line for each."""

    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics

    @property
    def components(self) -> tuple[ComponentReport, ...]:
        """The calls, the violated inequalities found, and the seconds of each component."""
        return self._statistics.reports()

    @property
    def calls(self) -> int:
        return sum(row.calls for row in self.components)

    @property
    def cuts(self) -> int:
        return sum(row.found for row in self.components)

    def __repr__(self) -> str:
        lines = [
            f"{row.name}: {row.calls:,} calls, {row.found:,} cuts, {row.seconds:.2f} s"
            for row in self.components
        ]
        return "\n".join([*lines, *self._statistics.notes])


def attach(
    model: Any,
    space: Space,
    variables: Iterable[Any],
    separators: Iterable[Any] | None = None,
    *,
    options: Mapping[str, object] | None = None,
) -> Attachment:
    """Make `model.optimize()` call the installed separators and constraint handlers of `space`.

    `model` is a `pyscipopt.Model`. `variables` holds a variable, a linear expression or a number
    for each coordinate, and every solution of the model must keep the promise of the space.
    `separators` takes the place of the installed separators: names, classes or instances, which may
    be constraint handlers too. The installed handlers always apply. `options` has keys as for
    `--set`, such as "separation.max_cuts".

    Raises UsageError for bad arguments. `model.optimize()` raises PluginError for a component
    that fails.
    """
    from cutprice.backends.scip import user_plugins
    from cutprice.backends.scip.user_space import UserSpace

    if not isinstance(space, Space):
        raise UsageError(f"the space must be an instance of cutprice.Space, not {space!r}")
    image = UserSpace(model, space, variables)
    registry = Registry()
    for name, reason in registry.failures.items():
        warn(f"Plugin '{name}' failed to load: {reason}")
    run = _AttachedRun(registry, _chosen(registry, space, separators), options or {})
    alone = Formulation(lambda point: None)
    alone.variables(space)
    components = AttachedComponents(run, alone)
    rounds = Rounds(run, alone.structure, components, None)

    def violated(point: Floats) -> Inequalities:
        handlers = components.handlers
        return Inequalities.of([violated_cuts(run, h, point, HANDLER_TOLERANCE) for h in handlers])

    if rounds.attached:
        user_plugins.include_separator(model, image, _separation(rounds, image.costs))
    if components.handlers:
        user_plugins.include_handler(model, image, violated)
    return Attachment(run.env.statistics)


def _separation(rounds: Rounds, costs: Callable[[], Floats]) -> Callable[..., Inequalities]:
    costs = functools.cache(costs)  # the objective may be set after the call of `attach`

    def separate(point: Floats, depth: int) -> Inequalities:
        cuts = rounds.gather(point, depth)
        return cuts.take(rounds.choose(cuts, point, costs())) if len(cuts) else cuts

    return separate


class _AttachedRun(MethodRun):
    """A run without an instance, which knows only the chosen components."""

    def __init__(
        self, registry: Registry, chosen: list[SearchComponent], options: Mapping[str, object]
    ) -> None:
        _validate(options, chosen)
        settings = Settings(options, tuple(one.name for one in chosen))
        env = Environment(registry, ScipBackend())
        super().__init__(env, settings, Problem(), None, np.random.default_rng(0), Method())
        self._chosen = chosen
        for component in chosen:
            env.statistics.tally(component.kind, component.name)

    def prototypes(self, kind: type[AnyComponent]) -> list[AnyComponent]:
        return [one for one in self._chosen if isinstance(one, kind)]


def _chosen(registry: Registry, space: Space, given: Any) -> list[SearchComponent]:
    kinds = (Separator, ConstraintHandler)
    installed = [one for one in registry.components(SearchComponent) if isinstance(one, kinds)]
    chosen: dict[str, SearchComponent] = {
        one.name: one
        for one in installed
        if isinstance(space, one.space) and one.problem is None and one.method is None
        if one.always_on or (given is None and one.default)
    }
    is_single = isinstance(given, str | type | SearchComponent)
    for wanted in [given] if is_single else given or ():
        if isinstance(wanted, str):
            named = [one for one in installed if one.name == wanted]
            if not named:
                hint = suggest(wanted, (one.name for one in installed))
                raise UsageError(f"there is no separator or constraint handler '{wanted}'. {hint}")
            wanted = max(named, key=lambda one: isinstance(space, one.space))
        component = wanted() if isinstance(wanted, type) and issubclass(wanted, kinds) else wanted
        if not isinstance(component, kinds):
            raise UsageError(f"{wanted!r} is neither a separator nor a constraint handler")
        if not component.name:
            raise UsageError(f"{type(component).__name__} has no name")
        if not isinstance(space, component.space):
            raise UsageError(
                f"the {component.kind} '{component.name}' needs a {component.space.__name__},"
                f" not a {type(space).__name__}"
            )
        if chosen.get(component.name, component) not in (component, *installed):
            raise UsageError(f"two of the given components have the name '{component.name}'")
        chosen[component.name] = component
    if not chosen and given is None:
        raise UsageError(f"no installed separator or handler serves a {type(space).__name__}")
    return list(chosen.values())


def _validate(options: Mapping[str, object], chosen: list[SearchComponent]) -> None:
    known = [key for owner in (SeparationOptions(), *chosen) for key in option_keys(owner)]
    for key in options:
        if key not in known:
            raise UsageError(f"there is no option '{key}'. {suggest(key, known)}")
        if key.removeprefix("separation.") in _LEFT_TO_SCIP:
            raise UsageError(f"{key} does not apply: SCIP's parameters set the rounds and the pool")
