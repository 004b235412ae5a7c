"""Ready-made components for column generation, registered like any plugin."""

from __future__ import annotations

from cutprice.discovery.hookspecs import hookimpl
from cutprice.faces.components.heuristics import Diving, RestrictedMaster
from cutprice.faces.components.ryan_foster import RyanFoster
from cutprice.model.search_components import BranchingRule, Heuristic


@hookimpl
def cutprice_branching_rules() -> list[BranchingRule]:
    return [RyanFoster()]


@hookimpl
def cutprice_heuristics() -> list[Heuristic]:
    return [Diving(), RestrictedMaster()]
