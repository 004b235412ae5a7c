"""One solve, from its arguments to its result."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from cutprice.calls.checking import as_result, decoded
from cutprice.calls.request import Request
from cutprice.discovery.general_options import AccuracyOptions, CheckpointOptions
from cutprice.discovery.loading import load_instance
from cutprice.discovery.registry import Registry
from cutprice.ground.errors import InvalidSolution, PluginError, UsageError, warn
from cutprice.ground.json_values import plain, without_numpy
from cutprice.ground.limits import Limits
from cutprice.ground.threads import limited_threads
from cutprice.model.component import blamed, overrides
from cutprice.model.problems import Plot, Problem
from cutprice.model.result import ComponentReport, Progress, Result, Status
from cutprice.search import nesting
from cutprice.search.checkpoint import Checkpoint
from cutprice.search.context import Context
from cutprice.search.effort import Effort
from cutprice.search.standing import CONTRADICTION, RELATIVE_TOLERANCE, relative_gap

MAX_HISTORY = 400


class Job:
    """Checks the request when it is made, and solves when it is run.

    `progress` and `result` may be called from another thread while it runs.
    """

    def __init__(self, problem: str, instance: Any, request: Request) -> None:
        self.request = request
        self.limits = Limits(request.time_limit)
        self.registry = Registry(request.plugins)
        settings = request.settings
        prototype = self.registry.find(Problem, problem)
        method = nesting.find_method(self.registry, problem, request.method)
        settings.validate(self.registry, prototype, method)
        self.problem = settings.configured(prototype)
        self.method = settings.configured(method)
        self.context = Context(self.registry, self.limits, request.seed, request.threads)
        self.context.node_limit = request.node_limit or math.inf
        for name, reason in self.registry.failures.items():
            self.context.note(f"Plugin '{name}' failed to load: {reason}")
        self.effort: Effort | None = None
        self._given = instance
        self._history: list[Progress] = []

    def run(self, signals: Sequence[int] = (), tick: Callable[[], None] | None = None) -> Result:
        """Solve. `signals` stop the run; `tick` is called ten times a second in another thread."""
        failures: list[BaseException] = []

        def watch() -> None:
            try:
                if tick:
                    tick()
                if self.request.progress and not failures:
                    self.request.progress(self.progress())
            except BaseException as error:
                failures.append(error)
                self.limits.stop("interrupted")

        with self.limits.watching(watch, signals), contextlib.ExitStack() as stack:
            effort = self.effort = self._prepare()
            stack.enter_context(limited_threads(self.request.threads))
            if self.request.workers or self.request.scheduler:
                from cutprice.backends.dask.spreading import Cluster

                self.context.cluster = stack.enter_context(Cluster.open(self.request, effort))
            if self.context.checkpoint:
                self.context.checkpoint.save()
                stack.callback(self.context.checkpoint.save)
            nesting.work_on(effort)
        if failures:
            raise failures[0]
        for name in self.request.settings.unused():
            self.context.note(f"'{name}' had no effect: nothing that ran here uses it.")
        if effort.standing.has_incumbent:
            with blamed(self.problem):
                texts = self.problem.solution_warnings(effort.instance, effort.standing.incumbent)
            for text in texts:
                self.context.note(text)
                warn(text)
        return self.result()

    def progress(self) -> Progress:
        objective = bound = None
        if self.effort:
            standing, sign = self.effort.standing, self.effort.sign
            objective, bound = (_finite(sign * value) for value in (standing.best, standing.bound))
        gap = relative_gap(objective, bound)
        return Progress(self.limits.seconds, objective, bound, gap, self.context.nodes)

    def result(self) -> Result:
        """The result as things stand, with the solution evaluated once more from its labels."""
        now, status, solution = self.progress(), self._status(), self._solution()
        effort, request = self.effort, self.request
        plots = self.registry.components(Plot, self.problem.name)
        return Result(
            problem=self.problem.name,
            method=effort.reported_method if effort else self.method.name,
            sense=effort.sense if effort else self.problem.sense,
            status=status,
            solution=solution,
            **dataclasses.asdict(now),
            components=tuple(
                ComponentReport(name, kind, tally.calls, int(tally.found), tally.seconds)
                for (kind, name), tally in list(self.context.tallies.items())
            ),
            settings=plain(
                {
                    **request.settings.options,
                    **({"format": request.format} if request.format else {}),
                }
            ),
            notes=tuple(self.context.notes),
            details=plain(dict(self.context.details)),
            history=(*self._history, now),
            _picture=(plots[0], effort.instance) if plots and effort else None,
            _table=self._table(),
        )

    @property
    def has_table(self) -> bool:
        return overrides(self.problem, Problem, "solution_table")

    def _table(self) -> Sequence[Sequence[Any]] | None:
        effort = self.effort
        if not (self.has_table and effort and effort.standing.has_incumbent):
            return None
        with blamed(self.problem):
            return self.problem.solution_table(effort.instance, effort.standing.incumbent)

    def _prepare(self) -> Effort:
        request, context, settings = self.request, self.context, self.request.settings
        instance, notes = load_instance(
            self.registry, settings, self.problem, self._given, request.format
        )
        context.notes.extend(notes)
        rng = np.random.default_rng(request.seed)
        effort = self.effort = Effort(context, settings, self.problem, instance, rng, self.method)
        effort.epsilon = settings.configured(AccuracyOptions()).epsilon
        effort.on_change = self._record
        if request.checkpoint is not None:
            interval = settings.configured(CheckpointOptions()).interval
            context.checkpoint = Checkpoint.open(request.checkpoint, effort, interval)
        effort.begin()
        if request.start is not None:
            effort.submit(self._start_solution(instance, request.start))
        return effort

    def _start_solution(self, instance: Any, start: Any) -> Any:
        if not isinstance(start, Mapping) or "format" in start:
            result = as_result(start)
            if result.problem != self.problem.name:
                raise UsageError(f"the start is for {result.problem}, not {self.problem.name}")
            if result.solution is None or result.status == "infeasible":
                raise UsageError("the start holds no solution")
            start = result.solution
        try:
            return decoded(self.problem, instance, start)[0]
        except InvalidSolution as error:
            raise UsageError(f"the start is no solution of this instance: {error}") from error

    def _record(self) -> None:
        now = self.progress()
        if len(self._history) >= MAX_HISTORY:
            del self._history[1::2]
        self._history.append(now)
        if now.gap is not None and 0 < now.gap <= self.request.gap:
            self.limits.stop("gap_limit")

    def _status(self) -> Status:
        effort, reason = self.effort, self.limits.reason
        if effort and effort.infeasible:
            return "infeasible"
        if effort and effort.standing.has_incumbent and self.method.searches:
            if effort.standing.closed:
                return "optimal"
            gap = effort.standing.best - effort.standing.bound
            if not reason and gap <= effort.epsilon * (1 + RELATIVE_TOLERANCE):
                return "gap_limit"
        return reason or ("node_limit" if self.context.reached_node_limit else "bound_only")

    def _solution(self) -> Mapping[str, Any] | None:
        effort = self.effort
        if effort is None or not effort.standing.has_incumbent:
            return without_numpy(effort.certificate) if effort else None
        best, incumbent = effort.standing.best, effort.standing.incumbent
        with blamed(self.problem):
            encoded = without_numpy(self.problem.encode(effort.instance, incumbent))
            value = effort.sign * decoded(self.problem, effort.instance, encoded)[1]
        if abs(value - best) > max(effort.standing.tolerance, CONTRADICTION * abs(best), 1e-12):
            raise PluginError(
                f"problem '{self.problem.name}' encodes a solution of value {effort.sign * best}"
                f" as one of value {effort.sign * value}"
            )
        return encoded


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None
