"""SCIP's search of the whole model, which can be paused and taken up again."""

from __future__ import annotations

import contextlib
import threading
import weakref
from collections.abc import Iterator
from typing import Any, ClassVar

import cutprice
from cutprice.io.tabular import plural
from cutprice_mip.branch_and_cut.products import cut_polytope, find_products, has_cycle
from cutprice_mip.instance import INFINITE, Mip
from cutprice_mip.scip_models import build, values_of

# Beside other work, SCIP waits until that has taken this share of its own time, and a head start.
_OTHERS_SHARE, _HEAD_START, _TURN_SECONDS = 0.8, 1.0, 0.2
_TIGHT = 1e-9
_PAUSED = ("totalnodelimit", "userinterrupt")


class ScipSearch:
    """Solutions and bounds go to the run as they come. `begun` has the search of each run."""

    begun: ClassVar[weakref.WeakKeyDictionary[Any, ScipSearch]] = weakref.WeakKeyDictionary()

    def __init__(self, mip: Mip, run: cutprice.Run, model: Any) -> None:
        from pyscipopt import SCIP_EVENTTYPE

        from cutprice.scip import configure

        self._mip, self._run, self._model = mip, run, model
        self._variables = build(model, mip)
        self._began, self._most_nodes = run.seconds, run.nodes_left
        self._turn = threading.Lock()
        self._failure: BaseException | None = None
        self.seconds, self.nodes, self.is_over = 0.0, 0, False
        model.setParam("limits/absgap", run.epsilon)
        configure(model, run, self._spaces())
        if (given := model.getParam("limits/totalnodes")) >= 0:
            self._most_nodes = min(self._most_nodes, given)
        if run.incumbent is not None:
            start = model.createSol()
            for variable, value in zip(self._variables, run.incumbent.tolist(), strict=True):
                start[variable] = value
            model.addSol(start)
        events = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        model.attachEventHandlerCallback(self._on_event, events, "cutprice")

    @classmethod
    @contextlib.contextmanager
    def of(cls, mip: Mip, run: cutprice.Run) -> Iterator[ScipSearch]:
        """The search that the run has begun, or else a new one."""
        from cutprice.scip import quiet_model

        with contextlib.ExitStack() as stack:
            if run not in cls.begun:
                cls.begun[run] = cls(mip, run, stack.enter_context(quiet_model()))
                stack.callback(cls.begun.pop, run)
            yield cls.begun[run]

    @property
    def bound(self) -> float:
        return self._model.getDualbound()

    def advance(self, nodes: int | None = None) -> None:
        """Go on for so many nodes, or to the end."""
        from cutprice.scip import optimize

        model, run, began = self._model, self._run, self._run.seconds
        last = min(self.nodes + min(nodes or run.nodes_left, run.nodes_left), self._most_nodes)
        if self.is_over or last <= self.nodes or run.stopped or run.solved:
            return
        model.setParam("limits/totalnodes", last)
        with run.timing("solver", "scip") as tally:
            before = run.objective
            optimize(model, run)
            if self._failure:
                raise self._failure
            if not run.stopped:
                self._conclude(model.getStatus())
            tally.found += run.objective != before
        self.seconds += run.seconds - began

    def take_turn(self) -> None:
        """Catch up with the time that other work has taken since the search began."""
        with self._turn:
            while (
                self._run.seconds - self._began > (1 + _OTHERS_SHARE) * self.seconds + _HEAD_START
            ):
                nodes = self.nodes
                self.advance(max(int(_TURN_SECONDS * nodes / (self.seconds + 1e-9)), 1))
                if self.nodes == nodes:
                    return

    def _spaces(self) -> dict[cutprice.Space, list[Any]]:
        products = find_products(self._mip)
        if not (products and has_cycle(products)):
            return {}
        space, coordinates = cut_polytope(products, self._model, self._variables)
        self._run.note(
            f"The rows prove a cut polytope: {plural(len(products), 'product')} or differences"
            f" of {space.n - 1:,} binary variables."
        )
        self._run.report(products=len(products))
        return {space: coordinates}

    def _on_event(self, model: Any, event: Any) -> None:
        from pyscipopt import SCIP_EVENTTYPE

        try:
            self._count_nodes()
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self._submit_best()
            else:
                self._prove_bound()
        except BaseException as error:  # PySCIPOpt would lose it
            self._failure = error
            model.interruptSolve()

    def _count_nodes(self) -> None:
        if (new := self._model.getNTotalNodes() - self.nodes) > 0:
            self._run.count_nodes(new)
            self.nodes += new

    def _prove_bound(self) -> None:
        if abs(bound := self.bound) < INFINITE:
            self._run.prove(bound)

    def _submit_best(self) -> str | None:
        """Returns the fault of SCIP's best solution, if it has one."""
        values = self._mip.rounded(values_of(self._model.getBestSol(), self._variables))
        if not (fault := self._mip.fault(values)):
            self._run.submit(values)
        return fault

    def _conclude(self, status: str) -> None:
        model, run = self._model, self._run
        self._count_nodes()
        self.is_over = status not in _PAUSED
        fault = self._submit_best() if model.getNSols() else None
        self._prove_bound()
        if status == "infeasible" or (status == "inforunbd" and run.incumbent is None):
            run.prove_infeasible()  # no direction improves the objective
        elif status == "optimal" and not fault:
            run.prove_optimal()
        elif self.is_over and fault and model.getParam("numerics/feastol") > _TIGHT:
            run.note(f"SCIP starts again with tighter tolerances: in its solution, {fault}.")
            model.freeTransform()
            model.setParam("numerics/feastol", _TIGHT)
            self.nodes, self.is_over = 0, False
        elif self.is_over and not run.solved and status != "gaplimit":
            run.note(f"SCIP ended with the status '{status}'{f', but {fault}' if fault else ''}.")
