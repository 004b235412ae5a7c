"""A formulation as a tree that can be started from any subproblems, and stopped at any time."""

from __future__ import annotations

import contextlib
import functools
from typing import Any

from cutprice.algorithms.cut_pool import CutPool
from cutprice.backends.scip.columns import checked
from cutprice.backends.scip.parameters import quiet_model
from cutprice.backends.scip.running import run_search
from cutprice.backends.scip.search import Search
from cutprice.ground.errors import UsageError
from cutprice.model.columns import Column
from cutprice.model.formulation import Block, Formulation
from cutprice.model.nodes import Subproblem
from cutprice.search.attachment import AttachedComponents
from cutprice.search.fingerprint import fingerprint
from cutprice.search.state import RunState
from cutprice.search.trees import Frontier


class ScipTree:
    """Each `advance` has a SCIP model of its own; components, cuts and columns carry over."""

    def __init__(self, run: RunState, formulation: Formulation) -> None:
        self._run = run
        self._formulation = formulation
        self._structure = formulation.structure
        self._components = AttachedComponents(run, formulation)
        self._pool = CutPool(self._components.separation.pool)
        self._priced = [block for block in self._structure.blocks.values() if block.priced]
        if self._priced and not formulation.lp:
            raise UsageError("a formulation with priced columns needs the LP")
        self._columns: list[tuple[Block, Column]] = [
            (block, checked(column, block)) for block in self._priced for column in block.columns
        ]
        self._unexpected_costs: list[float] = []
        if self._priced and run.env.checkpoint:
            self._recall_columns()

    @functools.cached_property
    def identity(self) -> str:
        """Decisions name coordinates, so their meaning rests on the spaces and the costs."""
        facts: list[Any] = [[type(space).__name__, space.size] for space in self._structure.spaces]
        facts += [block.cost for block in self._structure.blocks.values()]
        for space in self._structure.spaces:
            with contextlib.suppress(TypeError, RecursionError):
                facts.append(fingerprint(_declared(space)))
        return fingerprint(facts)

    def advance(self, subproblems: list[Subproblem], frontier: Frontier) -> list[Subproblem]:
        self._run.formulation = self._formulation
        while True:
            costs = self._unexpected_costs + [column.cost for _, column in self._columns]
            with quiet_model() as model:
                search = Search(
                    model,
                    self._run,
                    self._formulation,
                    self._components,
                    subproblems,
                    frontier,
                    costs,
                )
                for block, column in self._columns:
                    search.columns.add(block, [column], priced=False)
                self._columns = search.columns.listed
                subproblems = run_search(search, self._pool)
            if search.unexpected_cost is None or not subproblems:
                return subproblems
            self._unexpected_costs.append(search.unexpected_cost)

    def _recall_columns(self) -> None:
        key = f"{self._run.method.name}:{self.identity}"
        for place, cost, indices, values, data in self._run.recalled.get(key, ()):
            self._columns.append((self._priced[place], Column(cost, indices, values, data)))
        self._run.memories[key] = lambda: [
            [self._priced.index(block), column.cost, column.indices, column.values, column.data]
            for block, column in list(self._columns)
        ]


def _declared(space: object) -> dict[str, Any]:
    """A space's public data, without what it has computed and cached so far."""
    return {
        name: value
        for name, value in vars(space).items()
        if not name.startswith("_") and not hasattr(type(space), name)
    }
