"""The Node that components receive."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from cutprice.backends.scip.records import Step
from cutprice.backends.scip.search import Search
from cutprice.model.columns import Column
from cutprice.model.nodes import Decision
from cutprice.model.spaces import Floats, Space


class NodeView:
    """Reads SCIP only when asked. Its arrays are the component's own."""

    def __init__(self, search: Search, space: Space) -> None:
        self.search = search
        self._space = space

    @property
    def depth(self) -> int:
        return self.search.record.depth

    @property
    def bound(self) -> float:
        search = self.search
        # Reduced costs go with the LP's own value, even where a better bound is known.
        value = search.model.getLPObjVal() if search.lp_is_bound else search.node_bound
        return search.run.sign * search.objective.from_scip(value)

    @functools.cached_property
    def point(self) -> Floats:
        search = self.search
        if search.has_lp:
            return search.structure.project(self._space, search.solution().coordinates)
        if (point := search.relaxed_point(self._space)) is None:
            raise ValueError("the node has no point: neither an LP nor a relaxation has given one")
        return point

    @property
    def lower(self) -> Floats:
        return self._bounds[0]

    @property
    def upper(self) -> Floats:
        return self._bounds[1]

    @functools.cached_property
    def reduced_costs(self) -> Floats:
        search, costs = self.search, np.zeros(self._space.size)
        block = search.structure.blocks.get(self._space)
        if block and not block.priced and search.lp_is_bound:
            for index, place in enumerate(search.variables.place[block.span].tolist()):
                handle = search.variables.handles[place]
                if handle.isInLP():
                    costs[index] = search.objective.unit * search.model.getVarRedcost(handle)
        return costs

    @property
    def columns(self) -> Sequence[tuple[Column, float]]:
        support = self.search.columns.support(self.search.solution().column_values)
        return support.get(self._space, ())

    @property
    def decisions(self) -> Sequence[Decision]:
        return [step.decision for step in self._steps]

    @property
    def state(self) -> Any:
        return self.search.record.state

    def allows(self, column: Column) -> bool:
        return self.search.passes(self._steps, self._space, column)

    def seen_from(self, space: Space | type[Space]) -> NodeView:
        for other in self.search.structure.spaces:
            if other is space or (isinstance(space, type) and isinstance(other, space)):
                return NodeView(self.search, other)
        raise ValueError(f"the formulation does not expose {space}")

    @functools.cached_property
    def _steps(self) -> list[Step]:
        return [step for step in self.search.record.steps() if step.space is self._space]

    @functools.cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        structure, space = self.search.structure, self._space
        lower, upper = self.search.bounds()
        if space in structure.blocks:
            return structure.project(space, lower), structure.project(space, upper)
        image, offset = structure.images[space]
        lower, upper = lower[: image.shape[1]], upper[: image.shape[1]]
        rising, falling = image.maximum(0), image.minimum(0)
        least = offset + rising @ lower + falling @ upper
        most = offset + rising @ upper + falling @ lower
        for record in self.search.record.lineage():
            for where, indices, at_least, at_most in record.tightened:
                if where is space:
                    least[indices] = least[indices].clip(at_least)
                    most[indices] = most[indices].clip(None, at_most)
        return least, most
