"""The object through which a method reports, asks about limits, and calls on the framework."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutprice.model.component import Worker
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities
from cutprice.model.nodes import Subproblem
from cutprice.model.problems import Problem
from cutprice.model.spaces import Floats, Space
from cutprice.search import nesting, trees
from cutprice.search.context import Tally

if TYPE_CHECKING:
    from cutprice.search.effort import Effort

AnyWorker = TypeVar("AnyWorker", bound=Worker)


class Run:
    """One solve of one instance. Numbers are in the problem's own sense and units."""

    def __init__(self, effort: Effort) -> None:
        self._effort = effort

    @property
    def problem(self) -> Problem:
        """The problem, with its options set."""
        return self._effort.problem

    @property
    def instance(self) -> Any:
        """The instance at hand: after reductions, one of the parts."""
        return self._effort.instance

    @property
    def rng(self) -> np.random.Generator:
        """The seeded source of all randomness."""
        return self._effort.rng

    @property
    def threads(self) -> int:
        """How many threads the user allows. BLAS is already held to it."""
        return self._effort.context.threads

    @property
    def stop_flag(self) -> NDArray[np.uint8]:
        """One entry that another thread sets when the run must stop. Kernels poll it."""
        return self._effort.context.limits.flag

    @property
    def stopped(self) -> bool:
        """Whether a time limit, a gap limit or the user has stopped the run."""
        return self._effort.stopped

    @property
    def solved(self) -> bool:
        """Whether the bound has met the incumbent, or infeasibility is proved."""
        return self._effort.standing.closed

    @property
    def seconds_left(self) -> float:
        """The time to the limit; infinite without one."""
        return max(self._effort.context.limits.seconds_left, 0.0)

    @property
    def nodes_left(self) -> int:
        """The nodes that a compiled search may still visit; at least 1, and at most 2**62."""
        context = self._effort.context
        return int(min(max(context.node_limit - context.nodes, 1), 2**62))

    @property
    def epsilon(self) -> float:
        """The absolute gap that the user accepts. See `settle`."""
        return self._effort.epsilon

    @property
    def incumbent(self) -> Any:
        """The best solution so far, or None."""
        return self._effort.standing.incumbent

    @property
    def objective(self) -> float:
        """The incumbent's value; the worst infinity if there is none."""
        return self._effort.sign * self._effort.standing.best

    @property
    def bound(self) -> float:
        """The best proven bound; infinite if there is none."""
        return self._effort.sign * self._effort.standing.bound

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound is this or worse can be dropped. It allows for
        `Problem.step` and for round-off, but not for `epsilon`.
        """
        return self._effort.sign * self._effort.standing.cutoff

    def submit(self, solution: Any, *, replace: bool = False) -> bool:
        """Evaluate a solution and keep a copy if it is the best; say whether it is.

        With `replace`, it also takes the place of an incumbent that is as good within tolerance.
        """
        return self._effort.submit(solution, replace)

    def prove(self, bound: float) -> None:
        """Report a bound on the whole instance, or on all its solutions that beat the incumbent."""
        self._effort.prove(self._effort.sign * float(bound))

    def prove_optimal(self) -> None:
        """Report that nothing beats the incumbent. After a stop, that is not believed."""
        if not self.stopped:
            self._effort.prove(math.inf)

    def prove_infeasible(self, certificate: Mapping[str, Any] | None = None) -> None:
        """Report that there is no solution. A certificate becomes the result's `solution`, once
        `Problem.verify_infeasible` has accepted it.
        """
        self._effort.prove_infeasible(certificate)

    def count_nodes(self, count: int) -> None:
        """Add the nodes of a search of the method's own."""
        self._effort.context.nodes += int(count)

    def note(self, text: str) -> None:
        """Add a line to the summary."""
        self._effort.context.note(text)

    def report(self, **figures: Any) -> None:
        """Put JSON values of the method's own in the result's `details`."""
        self._effort.context.details.update(figures)

    def timing(self, kind: str, name: str) -> contextlib.AbstractContextManager[Tally]:
        """Time a block as a row of the component table: `with ... as row: row.found += 1`."""
        return self._effort.context.timing(kind, name)

    def remember(self, state: Callable[[], Any]) -> None:
        """Give a function that returns the JSON value to keep whenever a checkpoint is saved.

        Call it again at each safe moment: a save that is due happens then.
        """
        self._effort.remember(state)

    def recall(self) -> Any:
        """What this method remembered in the checkpoint that the run resumes, or None."""
        return self._effort.recall()

    def components(self, kind: type[AnyWorker], space: Space | None = None) -> list[AnyWorker]:
        """Configured copies of the components that are switched on, for calling them directly.

        With `space`, only those that attach to it.
        """
        candidates = self._effort.prototypes(kind)
        return self._effort.staff(
            one
            for one in candidates
            if space is None or isinstance(space, getattr(one, "space", ()))
        )

    def separate(self, space: Space, point: Floats, depth: int = 0) -> Inequalities:
        """One round of the separators and handlers of a space, for a relaxation of one's own.

        The `separation` options that gather and choose cuts apply, as do those of the formulation
        being searched. `depth` decides which separators are due.
        """
        return self._effort.separate(space, np.asarray(point, dtype=np.float64), depth)

    def construct(self) -> None:
        """Run the start heuristics, unless they have run. `search` does so itself."""
        self._effort.construct()

    def search(self, formulation: Formulation, *, node_limit: int | None = None) -> None:
        """Solve a formulation of the whole instance by branch-and-cut-and-price on SCIP."""
        from cutprice.backends.scip.tree import ScipTree

        self.construct()
        trees.drive(self._effort, ScipTree(self._effort, formulation), node_limit)

    def subsearch(self, formulation: Formulation, *, node_limit: int | None = None) -> Run:
        """Solve an auxiliary formulation with this run's components, heuristics aside.

        Nothing is submitted or proved here. In the run that is returned, `incumbent` is what
        `decode` gave, and `objective` and `bound` are the formulation's own.
        """
        from cutprice.backends.scip.tree import ScipTree

        other = self._effort.auxiliary()
        trees.drive(other, ScipTree(other, formulation), node_limit)
        return other.run

    def explore(
        self, expand: Callable[[Subproblem], Iterable[Subproblem]], *, depth_first: bool = False
    ) -> None:
        """Drive a search of the method's own, with limits, checkpoints and workers.

        `expand` works on one subproblem for a moment (the first has `decisions` None), submits
        solutions, counts nodes, and returns the parts that are left open, best first, also when
        it is stopped. A worker runs the method's `solve` up to this call to obtain `expand`.
        """
        trees.drive(self._effort, trees.OwnTree(self._effort, expand, depth_first))

    def settle(self, bound: float) -> None:
        """Within `expand`: a part with this bound was dropped, as `epsilon` allows."""
        self._effort.settled = min(self._effort.settled, self._effort.sign * float(bound))

    def delegate(self, method: str, options: Mapping[str, object] | None = None) -> None:
        """Go on with another method of this problem, on this instance as it is."""
        nesting.delegate(self._effort, method, options)

    def solve_as(
        self,
        problem: str,
        instance: Any,
        lift: Callable[[Any], Any],
        *,
        offset: float = 0.0,
        scale: float = 1.0,
        method: str = "auto",
    ) -> None:
        """Solve an equivalent instance, with objective = offset + scale * its objective.

        `lift` turns its solutions into ours. Limits, settings, checkpoints and workers carry over.
        """
        nesting.solve_as(self._effort, problem, instance, lift, offset, scale, method)

    def subsolve(
        self,
        problem: str,
        instance: Any,
        *,
        method: str = "auto",
        options: Mapping[str, object] | None = None,
        start: Any = None,
        cutoff: float | None = None,
        node_limit: int | None = None,
    ) -> Run:
        """Solve an auxiliary instance, such as a pricing problem, and return its finished run.

        With `cutoff`, only solutions strictly better than it are sought; where there is none, the
        bound ends at the cutoff. It shares the time limit and the stop flag, and nothing else.
        """
        return nesting.subsolve(
            self._effort, problem, instance, method, options, start, cutoff, node_limit
        ).run
