"""Searches as lists of open subproblems: the form that checkpoints and workers share."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

from cutprice.model.nodes import Subproblem
from cutprice.search.standing import RELATIVE_TOLERANCE

if TYPE_CHECKING:
    from cutprice.search.effort import Effort


def bound_of(subproblem: Subproblem) -> float:
    """Inside the framework, a subproblem's bound is that of a minimisation."""
    return -math.inf if subproblem.bound is None else subproblem.bound


@dataclass
class Frontier:
    """What a tree tells, and asks, while it works.

    With `whole`, the tree holds everything that is open, so its bound is the instance's.
    """

    effort: Effort
    key: str
    whole: bool = True
    pause: Callable[[int], bool] = lambda open_count: False

    def report(self, bound: float, snapshot: Callable[[], list[Subproblem]]) -> None:
        """`bound` is the least over all that is open, and `snapshot` lists it."""
        if not self.whole:
            return
        checkpoint = self.effort.context.checkpoint
        if checkpoint and checkpoint.wants_frontier():
            self.effort.open[self.key] = (snapshot(), self.effort.settled)
            checkpoint.save()
        self.effort.prove(min(bound, self.effort.settled))

    def must_pause(self, open_count: int, begun: bool) -> bool:
        """Whether to leave the rest open. Limits on nodes never keep a tree from its root."""
        context = self.effort.context
        if self.effort.finished:
            return True
        if begun and context.nodes >= context.node_limit:
            context.reached_node_limit = True
            return True
        return begun and self.pause(open_count)


class Tree(Protocol):
    """A search that can start from any list of subproblems, and stop at any time."""

    @property
    def identity(self) -> str:
        """Equal for two trees only if each understands the other's decisions."""

    def advance(self, subproblems: list[Subproblem], frontier: Frontier) -> list[Subproblem]:
        """Search until done or paused, and return what is left open."""


def drive(effort: Effort, tree: Tree, node_limit: int | None = None) -> None:
    """Run a search of the whole instance, here or on the workers."""
    effort.searches_begun += 1
    if effort.intercept:
        effort.intercept(f"{effort.method.name}:{effort.searches_begun}", tree)
        return
    context = effort.context
    shared = context.checkpoint or context.cluster
    key = f"{effort.method.name}:{tree.identity}" if shared else ""
    subproblems, effort.settled = effort.open.get(key, ([Subproblem()], math.inf))
    standing = effort.standing
    if effort.settled < min(
        standing.cutoff, standing.best - effort.epsilon * (1 + RELATIVE_TOLERANCE)
    ):
        # Parts were dropped under a looser epsilon than this run's, and they are not on record.
        subproblems, effort.settled = [Subproblem()], math.inf
    frontier = Frontier(effort, key)
    if subproblems and not effort.finished:
        if node_limit is not None:
            last_node = max(context.nodes, 1) + node_limit - 1
            frontier.pause = lambda open_count: context.nodes >= last_node
        if context.cluster and node_limit is None:
            subproblems = context.cluster.spread(tree, subproblems, frontier)
        else:
            subproblems = tree.advance(subproblems, frontier)
    if shared:
        effort.open[key] = (subproblems, effort.settled)
    effort.prove(min([effort.settled, *map(bound_of, subproblems)]))


class OwnTree:
    """A search whose nodes a plugin expands."""

    identity = "own"

    def __init__(
        self,
        effort: Effort,
        expand: Callable[[Subproblem], Iterable[Subproblem]],
        depth_first: bool,
    ) -> None:
        self._effort = effort
        self._expand = expand
        self._depth_first = depth_first

    def advance(self, subproblems: list[Subproblem], frontier: Frontier) -> list[Subproblem]:
        queue: list[tuple[float, int, Subproblem]] = []
        newest_first = itertools.count(0, -1)

        def push(parts: list[Subproblem]) -> None:
            for part in reversed(parts):
                rank = 0.0 if self._depth_first else bound_of(part)
                heapq.heappush(queue, (rank, next(newest_first), part))

        def snapshot() -> list[Subproblem]:
            cutoff = self._effort.standing.cutoff
            return [part for _, _, part in sorted(queue) if bound_of(part) < cutoff]

        push(subproblems)
        begun = False
        while queue and not frontier.must_pause(len(queue), begun):
            subproblem = heapq.heappop(queue)[2]
            if bound_of(subproblem) >= self._effort.standing.cutoff:
                continue
            begun = True
            push(self._children(subproblem))
            candidates = queue if self._depth_first else queue[:1]
            least = min((bound_of(part) for _, _, part in candidates), default=math.inf)
            frontier.report(least, snapshot)
        return snapshot()

    def _children(self, parent: Subproblem) -> list[Subproblem]:
        sign, floor = self._effort.sign, bound_of(parent)
        given = replace(parent, bound=sign * floor if math.isfinite(floor) else None)
        children = [
            replace(child, bound=floor if child.bound is None else max(floor, sign * child.bound))
            for child in self._expand(given) or ()
        ]
        # An expansion that was cut short and returns nothing has proved nothing.
        return children or ([parent] if self._effort.stopped else [])
