"""What all the runs of one solve share, and what they ask of the back ends."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from cutprice.discovery.registry import Registry
from cutprice.ground.limits import Limits
from cutprice.model.formulation import Formulation
from cutprice.model.nodes import Subproblem
from cutprice.search.statistics import Statistics

if TYPE_CHECKING:
    from cutprice.search.checkpoint import Checkpoint
    from cutprice.search.state import RunState
    from cutprice.search.trees import Frontier, Tree


class Backend(Protocol):
    """The solver behind formulations. It must pickle, since workers get a copy."""

    def validate_parameters(self, given: Mapping[str, object]) -> None:
        """Raise UsageError for a parameter of the solver that cannot be set."""

    def tree(self, run: RunState, formulation: Formulation) -> Tree:
        """The search of a formulation."""


class Cluster(Protocol):
    """Workers that can share a tree."""

    def spread(
        self, tree: Tree, subproblems: list[Subproblem], frontier: Frontier
    ) -> list[Subproblem]:
        """`Tree.advance`, on the workers."""


@dataclass
class Environment:
    """An auxiliary solve gets an environment of its own, with the same limits."""

    registry: Registry
    backend: Backend
    limits: Limits = field(default_factory=Limits)
    seed: int = 0
    threads: int = 1
    node_limit: float = math.inf
    nodes: int = 0
    reached_node_limit: bool = False
    statistics: Statistics = field(default_factory=Statistics)
    checkpoint: Checkpoint | None = None
    cluster: Cluster | None = None
