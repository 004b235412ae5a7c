"""The framework's side of a Run: one instance, its standing, and the components that serve it."""

from __future__ import annotations

import copy
import dataclasses
import functools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import InvalidSolution, PluginError
from cutprice.model.component import Worker, applies, blamed, overrides
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities
from cutprice.model.nodes import Subproblem
from cutprice.model.problems import Method, Problem
from cutprice.model.search_components import Heuristic
from cutprice.model.spaces import Floats, Space
from cutprice.search.context import Context
from cutprice.search.rounds import Rounds
from cutprice.search.run import Run
from cutprice.search.standing import Standing

AnyWorker = TypeVar("AnyWorker", bound=Worker)


class Effort:
    """The work on one instance. Values and bounds are multiplied by `sign`, so less is better."""

    def __init__(
        self,
        context: Context,
        settings: Settings,
        problem: Problem,
        instance: Any,
        rng: np.random.Generator,
        method: Method,
    ) -> None:
        self.context = context
        self.settings = settings
        self.problem = problem
        self.instance = instance
        self.rng = rng
        self.method = method
        self.reported_method = method.name
        with blamed(problem):
            self.sense = problem.sense_of(instance)
            self.sign = {"min": 1.0, "max": -1.0}[self.sense]
            step = float(problem.step(instance)) if method.searches else 0.0
            self.standing = Standing(step, float(problem.tolerance(instance)))
        self.epsilon = 0.0
        self.certificate: Mapping[str, Any] | None = None
        self.constructed = False
        self.evaluates = True
        self.formulation: Formulation | None = None
        self._rounds: dict[Space, Rounds] = {}
        self.on_change: Callable[[], None] = lambda: None
        # The least bound of the parts that the present search has dropped unsolved.
        self.settled = math.inf
        self.searches_begun = 0
        self.open: dict[str, tuple[list[Subproblem], float]] = {}
        self.memories: dict[str, Callable[[], Any]] = {}
        self.recalled: dict[str, Any] = {}
        self.intercept: Callable[[str, Any], None] | None = None

    @classmethod
    def idle(cls) -> Effort:
        """Stands in for a solve when a component is called directly."""
        context = Context(_installed())
        return cls(context, Settings(), Problem(), None, np.random.default_rng(0), Method())

    def auxiliary(self) -> Effort:
        """An effort for a formulation whose values are not those of the instance."""
        context = dataclasses.replace(
            self.context, node_limit=math.inf, nodes=0, checkpoint=None, cluster=None
        )
        other = Effort(context, self.settings, self.problem, self.instance, self.rng, self.method)
        other.standing, other.evaluates = Standing(), False
        return other

    @property
    def run(self) -> Run:
        return Run(self)

    @property
    def stopped(self) -> bool:
        return bool(self.context.limits.flag[0])

    @property
    def finished(self) -> bool:
        standing = self.standing
        return self.stopped or standing.closed or standing.best - standing.bound <= self.epsilon

    @property
    def infeasible(self) -> bool:
        return self.standing.bound == math.inf

    def begin(self) -> None:
        """Start from the problem's baseline and from the checkpoint."""
        with blamed(self.problem):
            solution, bound = self.problem.baseline(self.instance)
            if solution is not None:
                self.submit(solution)
        if bound is not None:
            self.prove(self.sign * bound)
        if self.context.checkpoint:
            self.context.checkpoint.restore(self)

    def evaluate(self, solution: Any) -> float:
        value = self.sign * float(self.problem.evaluate(self.instance, solution))
        if not math.isfinite(value):
            raise InvalidSolution(f"its value is {self.sign * value}")
        return value

    def submit(self, solution: Any, replace: bool = False) -> bool:
        value = self.evaluate(solution)
        if self.standing.contradicts(value):
            raise PluginError(
                f"method '{self.method.name}' proved the bound {self.sign * self.standing.bound},"
                f" but a solution of value {self.sign * value} exists"
            )
        if not (value < self.standing.best or (replace and self.standing.ties(value))):
            return False
        self.standing.improve(value, copy.deepcopy(solution))
        self._changed()
        return True

    def prove(self, bound: float) -> None:
        if math.isnan(bound):
            raise ValueError("a bound is NaN")
        if self.standing.raise_bound(bound):
            self._changed()

    def prove_infeasible(self, certificate: Mapping[str, Any] | None) -> None:
        if self.standing.has_incumbent:
            raise PluginError(f"method '{self.method.name}' called a feasible instance infeasible")
        if certificate is not None:
            self.problem.verify_infeasible(self.instance, certificate)
            self.certificate = certificate
        if certificate is not None or not self.stopped:
            self.prove(math.inf)

    def remember(self, state: Callable[[], Any]) -> None:
        self.memories[self.method.name] = state
        self.save_if_due()

    def recall(self) -> Any:
        return self.recalled.get(self.method.name)

    def save_if_due(self) -> None:
        if self.context.checkpoint and self.context.checkpoint.due:
            self.context.checkpoint.save()

    def prototypes(self, kind: type[AnyWorker]) -> list[AnyWorker]:
        """The components of a kind that serve this problem and method, not yet configured."""
        found = self.context.registry.components(kind, self.problem.name)
        return [worker for worker in found if applies(worker.method, self.method.name)]

    def employ(self, prototype: AnyWorker, settings: Settings | None = None) -> AnyWorker:
        worker = (settings or self.settings).configured(prototype)
        worker.run = self.run
        return worker

    def staff(self, prototypes: Iterable[AnyWorker]) -> list[AnyWorker]:
        """Configured copies of those that are switched on, in order."""
        workers = [self.employ(one) for one in prototypes if self.settings.selects(one)]
        return sorted(workers, key=lambda worker: -worker.priority)

    def construct(self) -> None:
        if self.constructed:
            return
        self.constructed = True
        candidates = self.prototypes(Heuristic)
        for heuristic in self.staff(h for h in candidates if overrides(h, Heuristic, "construct")):
            if self.standing.closed or (self.stopped and self.standing.has_incumbent):
                return
            with self.context.calling(heuristic) as tally:
                for solution in heuristic.construct(self.instance) or ():
                    tally.found += self.submit(solution)

    def separate(self, space: Space, point: Floats, depth: int) -> Inequalities:
        if space not in self._rounds:
            self._rounds[space] = Rounds.of_space(self, space)
        rounds = self._rounds[space]
        cuts = rounds.gather(point, depth)
        block = self.formulation._structure.blocks.get(space) if self.formulation else None
        objective = block.cost if block else np.zeros(space.size)
        return cuts.take(rounds.choose(cuts, point, objective)) if len(cuts) else cuts

    def _changed(self) -> None:
        self.on_change()
        self.save_if_due()


@functools.cache
def _installed() -> Registry:
    return Registry()
