"""SCIP's own tree, for its presolving, cuts, heuristics and branching.

SCIP is told no incumbent, so it closes no node for its value. The framework does, on a bound of
its own.
"""

from __future__ import annotations

from pyscipopt import SCIP_PARAMSETTING, Model

from cutprice.algorithms.lp import IntegerProgram
from cutprice.backends.scip import parameters
from cutprice.backends.scip.callbacks import include_callbacks
from cutprice.backends.scip.models import build, optimize, quiet_model
from cutprice.backends.scip.steps import NodeSteps
from cutprice.ground.errors import PluginError
from cutprice.model.nodes import Subproblem
from cutprice.search.bcp import log
from cutprice.search.bcp.enforcement import Enforcement
from cutprice.search.bcp.search import Search
from cutprice.search.trees import Frontier

_ON_SCIPS_LOG = (
    'SCIP\'s own log shows no solution, and calls a solved problem "infeasible": cutprice keeps the'
    " solutions and closes the nodes itself. The result's status is the one that counts."
)


class ScipTree:
    """A `NativeTree`. Each `advance` has a model of its own."""

    def __init__(self, search: Search) -> None:
        self._search = search

    def advance(
        self, enforcement: Enforcement, frontier: Frontier
    ) -> tuple[list[Subproblem], list[Subproblem]]:
        search, run = self._search, self._search.run
        if not search.enter(search.start.root):
            return [], []
        search.leave()
        coordinates = search.coordinates
        cost = search.objective.in_lp(coordinates.cost)
        program = IntegerProgram(cost, *search.root_bounds, coordinates.integer, coordinates.rows)
        with quiet_model() as model:
            self._configure(model)
            steps = NodeSteps(model, search, enforcement, frontier)
            include_callbacks(model, steps, build(model, program, run))
            try:
                optimize(model, run)
            except Exception as error:
                if steps.frozen is None and not run.stopped:
                    steps.fail(PluginError(f"SCIP failed: {error}"))
            return steps.outcome()

    def _configure(self, model: Model) -> None:
        """SCIP's presolving, cuts and heuristics are off until a parameter turns them on."""
        components = self._search.components
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(parameters.DEFAULTS | parameters.PINNED)
        model.setParam("randomization/randomseedshift", self._search.run.env.seed % (2**31 - 1))
        model.setParam("lp/rowagelimit", max_age := components.separation.max_age)
        model.setParams(dict.fromkeys(("lp/cleanuprows", "lp/cleanuprowsroot"), max_age >= 0))
        if log.is_asked_for(components.settings):
            model.hideOutput(False)
            self._search.run.note(_ON_SCIPS_LOG)
        given = components.settings.scip_parameters()
        names = [name for name in given if not parameters.matches(name, parameters.WITHHELD)]
        parameters.apply(model, parameters.taken(components.settings, names))
