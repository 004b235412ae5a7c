"""The only part of cutprice that imports PySCIPOpt, which is loaded when it is first needed."""

from __future__ import annotations

from collections.abc import Mapping

from cutprice.model.formulation import Formulation
from cutprice.search.state import RunState
from cutprice.search.trees import Tree


class ScipBackend:
    """The `Backend` of every solve."""

    def validate_parameters(self, given: Mapping[str, object]) -> None:
        from cutprice.backends.scip.parameters import validate_parameters

        validate_parameters(given)

    def tree(self, run: RunState, formulation: Formulation) -> Tree:
        from cutprice.backends.scip.tree import ScipTree

        return ScipTree(run, formulation)
