"""The state of one run: its instance, its bounds and the components that serve it."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from cutprice.discovery.settings import Settings
from cutprice.ground.errors import InvalidSolution, ProofError
from cutprice.ground.threads import Answer, Item
from cutprice.model.component import RunComponent, applies, blamed, overrides
from cutprice.model.formulation import Formulation
from cutprice.model.nodes import Subproblem
from cutprice.model.problems import Method, Problem
from cutprice.model.run import Run
from cutprice.model.search_components import Heuristic
from cutprice.model.spaces import Space
from cutprice.search.bounds import Bounds
from cutprice.search.environment import Environment
from cutprice.search.statistics import Timer

AnyComponent = TypeVar("AnyComponent", bound=RunComponent)


class RunState:
    """The part of `Run` that starts no other work; the interface describes those members.

    They are in the problem's sense. `bounds` and all else hold values times `sign`, so that less
    is better.
    """

    def __init__(
        self,
        env: Environment,
        settings: Settings,
        problem: Problem,
        instance: Any,
        rng: np.random.Generator,
        method: Method,
    ) -> None:
        self.env = env
        self.settings = settings
        self.problem = problem
        self.instance = instance
        self.rng = rng
        self.method = method
        self.reported_method = method.name
        self.stop_flag: NDArray[np.uint8] = env.limits.flag
        with blamed(problem):
            self.sense = problem.sense_of(instance)
            self.sign = {"min": 1.0, "max": -1.0}[self.sense]
            step = float(problem.step(instance)) if method.searches else 0.0
            self.bounds = Bounds(step, float(problem.tolerance(instance)))
        self.epsilon = 0.0
        self.time_share = 1.0
        self.certificate: Mapping[str, Any] | None = None
        self.unbounded = False
        self.constructed = False
        # False for an auxiliary formulation, whose values are not those of the instance.
        self.evaluates = True
        self.formulation: Formulation | None = None
        self.on_change: Callable[[], None] = lambda: None
        # The least bound of the parts that the present search has dropped unsolved.
        self.settled = math.inf
        self.searches_begun = 0
        self.open: dict[str, tuple[list[Subproblem], float]] = {}
        self.memories: dict[str, Callable[[], Any]] = {}
        self.recalled: dict[str, Any] = {}
        self.intercept: Callable[[str, Any], None] | None = None

    @property
    def threads(self) -> int:
        return self.env.threads.allowed

    @property
    def stopped(self) -> bool:
        return bool(self.stop_flag[0])

    @property
    def solved(self) -> bool:
        return self.bounds.closed

    @property
    def finished(self) -> bool:
        """Whether it is stopped, solved, or within `epsilon`."""
        bounds = self.bounds
        return self.stopped or bounds.closed or bounds.primal - bounds.dual <= self.epsilon

    @property
    def infeasible(self) -> bool:
        return self.bounds.dual == math.inf

    @property
    def seconds(self) -> float:
        return self.env.limits.seconds

    @property
    def seconds_left(self) -> float:
        return max(self.env.limits.seconds_left, 0.0)

    @property
    def nodes_left(self) -> int:
        return int(min(max(self.env.node_limit - self.env.nodes, 1), 2**62))

    @property
    def incumbent(self) -> Any:
        return self.bounds.incumbent

    @property
    def objective(self) -> float:
        return self.sign * self.bounds.primal

    @property
    def bound(self) -> float:
        return self.sign * self.bounds.dual

    @property
    def cutoff(self) -> float:
        return self.sign * self.bounds.cutoff

    def begin(self) -> None:
        """Start from the problem's baseline and from the checkpoint."""
        with blamed(self.problem):
            solution, bound = self.problem.baseline(self.instance)
            if solution is not None:
                self.submit(solution)
        if bound is not None:
            self.prove(bound)
        if self.env.checkpoint:
            self.env.checkpoint.restore(self)

    def evaluate(self, solution: Any) -> float:
        value = self.sign * float(self.problem.evaluate(self.instance, solution))
        if not math.isfinite(value):
            raise InvalidSolution(f"its value is {self.sign * value}")
        return value

    def submit(self, solution: Any, *, replace: bool = False) -> bool:
        with self.env.threads.lock:
            return self._submit(solution, replace)

    def _submit(self, solution: Any, replace: bool) -> bool:
        value, proved = self.evaluate(solution), self.bound
        is_disproved = self.bounds.contradicts(value)
        if not (value < self.bounds.primal or (replace and self.bounds.ties(value))):
            return False
        self.bounds.improve(value, copy.deepcopy(solution))
        if is_disproved:
            raise ProofError(
                f"method '{self.method.name}' proved the bound {proved},"
                f" but a solution of value {self.sign * value} exists"
            )
        self._changed()
        return True

    def raise_bound(self, bound: float) -> None:
        """`prove` for a minimisation."""
        if bound <= self.bounds.dual:
            return
        if math.isnan(bound):
            raise ValueError("a bound is NaN")
        with self.env.threads.lock:
            if self.bounds.raise_bound(bound):
                self._changed()

    def prove(self, bound: float) -> None:
        self.raise_bound(self.sign * float(bound))

    def prove_optimal(self) -> None:
        if not self.stopped:
            self.raise_bound(math.inf)

    def prove_infeasible(self, certificate: Mapping[str, Any] | None = None) -> None:
        if self.bounds.has_incumbent:
            raise ProofError(f"method '{self.method.name}' called a feasible instance infeasible")
        if certificate is not None:
            self.problem.verify_infeasible(self.instance, certificate)
            self.certificate = certificate
        if certificate is not None or not self.stopped:
            self.raise_bound(math.inf)

    def prove_unbounded(self, certificate: Mapping[str, Any]) -> None:
        self.certificate, self.unbounded = certificate, True

    def settle(self, bound: float) -> None:
        with self.env.threads.lock:
            self.settled = min(self.settled, self.sign * float(bound))

    def count_nodes(self, count: int) -> None:
        with self.env.threads.lock:
            self.env.nodes += int(count)
            self.env.reached_node_limit |= (
                self.method.searches and self.env.nodes >= self.env.node_limit
            )

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        return self.env.threads.map(function, items)

    def note(self, text: str) -> None:
        self.env.statistics.note(text)

    def report(self, **figures: Any) -> None:
        self.env.statistics.details.update(figures)

    def timing(self, kind: str, name: str) -> Timer:
        return self.env.statistics.timing(kind, name)

    def remember(self, state: Callable[[], Any]) -> None:
        with self.env.threads.lock:
            self.memories[self.method.name] = state
            self._save_if_due()

    def recall(self) -> Any:
        return self.recalled.get(self.method.name)

    def prototypes(self, kind: type[AnyComponent]) -> list[AnyComponent]:
        """The components of a kind that serve this problem and method, not yet configured."""
        found = self.env.registry.components(kind, self.problem.name)
        return [one for one in found if applies(one.method, self.method.name)]

    def configured(self, prototype: AnyComponent, settings: Settings | None = None) -> AnyComponent:
        """A copy that works in this run."""
        component = (settings or self.settings).configured(prototype)
        component.run = cast(Run, self)
        return component

    def enabled(self, prototypes: Iterable[AnyComponent]) -> list[AnyComponent]:
        """Configured copies of those that are switched on, in order."""
        components = [self.configured(one) for one in prototypes if self.settings.selects(one)]
        return sorted(components, key=lambda one: -one.priority)

    def components(
        self, kind: type[AnyComponent], space: Space | None = None
    ) -> list[AnyComponent]:
        components = self.enabled(
            one
            for one in self.prototypes(kind)
            if space is None or isinstance(space, getattr(one, "space", ()))
        )
        self.env.statistics.handed_out.update(one.name for one in components)
        return components

    def construct(self) -> None:
        if self.constructed:
            return
        self.constructed = True
        candidates = (h for h in self.prototypes(Heuristic) if overrides(h, Heuristic, "construct"))
        for heuristic in self.enabled(candidates):
            if self.bounds.closed or (self.stopped and self.bounds.has_incumbent):
                return
            with self.env.statistics.calling(heuristic) as tally:
                for solution in heuristic.construct(self.instance) or ():
                    tally.found += self.submit(solution)

    def _changed(self) -> None:
        self.on_change()
        self._save_if_due()

    def _save_if_due(self) -> None:
        if self.env.checkpoint and self.env.checkpoint.due:
            self.env.checkpoint.save()
