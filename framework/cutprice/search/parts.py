"""Reductions applied until none applies, and the parts solved and put together again."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from cutprice.ground.errors import PluginError
from cutprice.model.component import blamed
from cutprice.model.problems import Reduced, Reduction
from cutprice.search.standing import CONTRADICTION

if TYPE_CHECKING:
    from cutprice.search.effort import Effort

# Lifting costs as much as the whole instance, so only the hardest parts report as they go.
LIVE_PARTS = 8


class Decomposition:
    """Every instance that reductions produced, with the original first; `leaves` are unreduced."""

    def __init__(self, effort: Effort, reductions: Sequence[Reduction]) -> None:
        self.instances = [effort.instance]
        self.leaves: list[int] = []
        self._steps: list[tuple[int, Reduction, Reduced, range]] = []
        for index, instance in enumerate(self.instances):
            for reduction in reductions:
                if not effort.stopped and self._apply(effort, reduction, index, instance):
                    break
            else:
                self.leaves.append(index)
        self.offset = math.fsum(reduced.offset for _, _, reduced, _ in self._steps)

    def lift(self, leaf_solutions: Sequence[Any]) -> Any:
        solutions = dict(zip(self.leaves, leaf_solutions, strict=True))
        for index, reduction, reduced, children in reversed(self._steps):
            with blamed(reduction):
                solutions[index] = reduced.lift([solutions.pop(child) for child in children])
            if solutions[index] is None:
                return None
        return solutions[0]

    def _apply(self, effort: Effort, reduction: Reduction, index: int, instance: Any) -> bool:
        with effort.context.calling(reduction) as tally:
            reduced = reduction.reduce(instance)
            if reduced is None:
                return False
            if any(part is instance for part in reduced.parts):
                raise ValueError("it returned the instance itself; None says that nothing changes")
            tally.found += 1
        first = len(self.instances)
        self.instances.extend(reduced.parts)
        self._steps.append((index, reduction, reduced, range(first, len(self.instances))))
        return True


def submit_lifted(effort: Effort, solution: Any, promised: float) -> None:
    """Submit a lifted solution, which must be as good as the transformation says."""
    value = effort.evaluate(solution)
    if value > promised + max(effort.standing.tolerance, CONTRADICTION * max(abs(promised), 1.0)):
        raise PluginError(
            f"a reduction of {effort.problem.name} promised the value {effort.sign * promised},"
            f" but its lifted solution has {effort.sign * value}"
        )
    effort.submit(solution)


def solve_in_parts(effort: Effort, run_method: Callable[[Effort], None]) -> bool:
    """Solve through the problem's reductions; False if none applies."""
    decomposition = Decomposition(effort, effort.staff(effort.prototypes(Reduction)))
    if decomposition.leaves == [0]:
        return False
    whole = _Whole(effort, decomposition)
    if effort.method.name == "auto":
        effort.reported_method = "reductions"
    queue = sorted(whole.parts, key=lambda part: effort.problem.size(part.instance))
    for part in queue:
        part.standing.shift = effort.standing.shift + effort.sign * decomposition.offset
        part.begin()
    whole.combine()
    # A limit that falls in one part must find a good solution in all the others.
    for part in reversed(queue[1:]):
        part.construct()
    for place, part in enumerate(queue, start=1):
        if place > len(queue) - LIVE_PARTS:
            whole.combine()
            part.on_change = whole.combine
        if place == len(queue):
            whole.pass_slack(part)
        if not effort.stopped or not part.standing.has_incumbent:
            run_method(part)
        part.on_change = lambda: None
        effort.reported_method = part.reported_method
        if part.infeasible:
            break
    whole.combine()
    return True


class _Whole:
    """The parts' efforts, summed into the effort of the original."""

    def __init__(self, effort: Effort, decomposition: Decomposition) -> None:
        self._effort = effort
        self._decomposition = decomposition
        self._offset = effort.sign * decomposition.offset
        self._lifted = math.inf
        streams = effort.rng.spawn(len(decomposition.leaves))
        self.parts = [
            type(effort)(
                effort.context,
                effort.settings,
                effort.problem,
                decomposition.instances[leaf],
                rng,
                effort.settings.configured(effort.method),
            )
            for leaf, rng in zip(decomposition.leaves, streams, strict=True)
        ]

    def combine(self) -> None:
        standings = [part.standing for part in self.parts]
        value = self._offset + sum(standing.best for standing in standings)
        if value < self._lifted:
            self._lifted = value
            solution = self._decomposition.lift([standing.incumbent for standing in standings])
            if solution is not None:
                submit_lifted(self._effort, solution, value)
        if any(part.infeasible for part in self.parts) or all(s.closed for s in standings):
            self._effort.prove(math.inf)
        else:
            self._effort.prove(self._offset + sum(standing.bound for standing in standings))

    def pass_slack(self, last: Effort) -> None:
        """The last part gets the accepted gap and the cutoff that the others have left."""
        others = [part.standing for part in self.parts if part is not last]
        if all(standing.closed and standing.has_incumbent for standing in others):
            last.epsilon = self._effort.epsilon
            spent = self._offset + sum(standing.best for standing in others)
            last.standing.shift = self._effort.standing.shift + spent
            last.standing.limit = self._effort.standing.inherited_limit(self._lifted) - spent
