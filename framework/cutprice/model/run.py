"""The object through which a method reports, asks about limits, and calls on the framework."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.threads import Answer, Item
from cutprice.model.component import RunComponent
from cutprice.model.formulation import Formulation
from cutprice.model.inequalities import Inequalities
from cutprice.model.nodes import Subproblem
from cutprice.model.problems import Problem
from cutprice.model.spaces import Floats, Space

AnyComponent = TypeVar("AnyComponent", bound=RunComponent)


@dataclass
class Tally:
    """The work of one component."""

    calls: int = 0
    found: int = 0
    seconds: float = 0.0


@runtime_checkable
class Run(Protocol):
    """One solve of one instance. Numbers are in the problem's own sense and units."""

    @property
    def problem(self) -> Problem:
        """The problem, with its options set."""

    @property
    def instance(self) -> Any:
        """The instance at hand: after reductions, one of the parts."""

    @property
    def rng(self) -> np.random.Generator:
        """The seeded source of all randomness."""

    @property
    def threads(self) -> int:
        """How many threads the user allows. `map` uses them, and BLAS is held to one."""

    @property
    def stop_flag(self) -> NDArray[np.uint8]:
        """One entry that another thread sets when the run must stop. Kernels poll it."""

    @property
    def stopped(self) -> bool:
        """Whether a time limit, a gap limit or the user has stopped the run."""

    @property
    def solved(self) -> bool:
        """Whether the bound has met the incumbent, or infeasibility is proved."""

    @property
    def seconds(self) -> float:
        """The solve's clock, for sharing out time. It leaves out compiling and loading."""

    @property
    def seconds_left(self) -> float:
        """The time to the limit; infinite without one."""

    @property
    def time_share(self) -> float:
        """The share of the time left that is due to this part: below 1 while others wait.

        A method that would go on until the limit should end when it has used that share.
        """

    @property
    def nodes_left(self) -> int:
        """The nodes that a compiled search may still visit; at least 1, and at most 2**62."""

    @property
    def epsilon(self) -> float:
        """The absolute gap that the user accepts. See `settle`."""

    @property
    def incumbent(self) -> Any:
        """The best solution so far, or None."""

    @property
    def objective(self) -> float:
        """The incumbent's value; the worst infinity if there is none."""

    @property
    def bound(self) -> float:
        """The best proven bound; infinite if there is none."""

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound is this or worse can be dropped. It allows for
        `Problem.step` and for round-off, but not for `epsilon`.
        """

    def submit(self, solution: Any, *, replace: bool = False) -> bool:
        """Evaluate a solution and keep a copy if it is the best; say whether it is.

        With `replace`, it also takes the place of an incumbent that is as good within tolerance.
        """

    def prove(self, bound: float) -> None:
        """Report a bound on the whole instance, or on all its solutions that beat the incumbent."""

    def prove_optimal(self) -> None:
        """Report that nothing beats the incumbent. After a stop, that is not believed."""

    def prove_infeasible(self, certificate: Mapping[str, Any] | None = None) -> None:
        """Report that there is no solution. A certificate becomes the result's `solution`, once
        `Problem.verify_infeasible` has accepted it.
        """

    def prove_unbounded(self, certificate: Mapping[str, Any]) -> None:
        """Report that the objective has no limit. The certificate becomes the `solution`."""

    def count_nodes(self, count: int) -> None:
        """Add the nodes of a search of the method's own."""

    def note(self, text: str) -> None:
        """Add a line to the summary."""

    def report(self, **figures: Any) -> None:
        """Put JSON values of the method's own in the result's `details`."""

    def timing(self, kind: str, name: str) -> contextlib.AbstractContextManager[Tally]:
        """Time a block as a row of the component table: `with ... as row: row.found += 1`."""

    def remember(self, state: Callable[[], Any]) -> None:
        """Give a function that returns the JSON value to keep whenever a checkpoint is saved.

        Call it again at each safe moment: a save that is due happens then.
        """

    def recall(self) -> Any:
        """What this method remembered in the checkpoint that the run resumes, or None."""

    def components(
        self, kind: type[AnyComponent], space: Space | None = None
    ) -> list[AnyComponent]:
        """Configured copies of the components that are switched on, for calling them directly.

        With `space`, only those that attach to it.
        """

    def separators(self, space: type[Space], *, added: bool = False) -> list[str]:
        """The names of the separators and handlers that are on for a type of space.

        With `added`, only those that the user has added or named in `--with`.
        """

    def separate(
        self, space: Space, point: Floats, depth: int = 0, *, only: Iterable[str] | None = None
    ) -> Inequalities:
        """One round of the separators and handlers of a space, for a relaxation of one's own.

        The `separation` options that gather and choose cuts apply, as do those of the formulation
        being searched. `depth` decides which separators are due, and `only` names those to call.
        """

    def construct(self) -> None:
        """Run the start heuristics, unless they have run. `search` does so itself."""

    def search(self, formulation: Formulation, *, node_limit: int | None = None) -> None:
        """Solve a formulation of the whole instance by branch-and-cut-and-price."""

    def subsearch(self, formulation: Formulation, *, node_limit: int | None = None) -> Run:
        """Solve an auxiliary formulation with this run's components, heuristics aside.

        Nothing is submitted or proved here. In the run that is returned, `incumbent` is what
        `decode` gave, and `objective` and `bound` are the formulation's own.
        """

    def explore(
        self,
        expand: Callable[[Subproblem], Iterable[Subproblem]],
        *,
        depth_first: bool = False,
        thread_safe: bool = False,
    ) -> None:
        """Drive a search of the method's own, with limits, checkpoints and workers.

        `expand` works on one subproblem for a moment (the first has `decisions` None), submits
        solutions, counts nodes, and returns the parts that are left open, best first, also when
        it is stopped. A worker runs the method's `solve` up to this call to obtain `expand`.
        With `thread_safe`, several threads may call it at once.
        """

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """Call a thread-safe function on each item, on the run's threads, and list the answers."""

    def settle(self, bound: float) -> None:
        """Within `expand`: a part with this bound was dropped, as `epsilon` allows."""

    def preferred(self, *methods: str) -> str:
        """The first of these methods among those that call the most of the user's components."""

    def delegate(self, method: str, options: Mapping[str, object] | None = None) -> None:
        """Go on with another method of this problem, on this instance as it is."""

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
