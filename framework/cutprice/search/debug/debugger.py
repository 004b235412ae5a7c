"""Putting the checks around the attached components, and the verdict at the end."""

from __future__ import annotations

import collections
import contextlib
from typing import Any

from cutprice.ground.errors import InvalidSolution, ProofError
from cutprice.model.columns import Point
from cutprice.model.formulation import Formulation
from cutprice.model.spaces import Space
from cutprice.search.attachment import AttachedComponents
from cutprice.search.debug import known_solutions, solution_checks
from cutprice.search.debug.known_solutions import KnownSolution
from cutprice.search.debug.pricer_audit import PricerAudit, SeenColumns
from cutprice.search.debug.pricer_trials import RETURNS_NONE
from cutprice.search.state import RunState

_START = "the start solution"
_ADVICE = "It can use --start where the Formulation has `encode` and no reduction applies."


class Debugger:
    """The checks of one solve.

    The `start` is kept from the search, which could otherwise drop it as no better than the
    incumbent. `plain` holds the formulations that are searched without cuts and fixings.
    """

    def __init__(self, instance: Any, start: Any) -> None:
        self.instance = instance
        self.start = start
        self.plain: list[Formulation] = []
        self._witnesses: dict[RunState, _Witness] = {}
        self._seen: dict[Space, SeenColumns] = collections.defaultdict(SeenColumns)
        self._audits: list[PricerAudit] = []

    def watch(self, run: RunState, formulation: Formulation, attached: AttachedComponents) -> None:
        """Each component is a copy of the search's own, so its methods can be replaced."""
        structure = formulation.structure
        for pricer, space in attached.pricers:
            audit = PricerAudit(run, pricer, structure, structure.blocks[space], self._seen[space])
            self._audits.append(audit)
            vars(pricer)["price"] = audit
        if formulation in self.plain:
            attached.separators, attached.propagators, attached.relaxations = [], [], []
            attached.rules = attached.rules if attached.pricers else []
        if not run.evaluates:
            return
        witness = self._witnesses.setdefault(run, _Witness(self, run))
        if attached.pricers:
            witness.listen_to(formulation)
        checks: list[tuple[list[Any], str, Any]] = [
            (attached.separators + attached.handlers, "separate", solution_checks.checked_cuts),
            (attached.separators, "separate_columns", solution_checks.checked_column_cuts),
            (attached.rules, "branch", solution_checks.checked_children),
            (attached.propagators, "propagate", solution_checks.checked_fixings),
            (attached.relaxations, "relax", solution_checks.checked_bounds),
        ]
        for components, method, checked in checks:
            for component, _ in components:
                vars(component)[method] = checked(component, witness)

    def conclude(self, run: RunState) -> None:
        """Raises ProofError if what was proved contradicts a known solution."""
        called = [audit for audit in self._audits if audit.calls]
        answered = {audit.pricer.name for audit in called if not audit.only_returned_none}
        for pricer in (audit.pricer for audit in called if audit.pricer.name not in answered):
            if pricer.exact and not run.stopped:
                raise ProofError(f"pricer '{pricer.name}' is wrong. {RETURNS_NONE}")
            run.note(f"Pricer '{pricer.name}' gave nothing. {RETURNS_NONE}")
        for witness in self._witnesses.values():
            witness.conclude()
        if not self._witnesses:
            run.note("--debug had no component to check: no formulation was searched.")
        if self.start is not None:
            run.submit(self.start)


class _Witness:
    """The known solutions of one run. They are sought when a check first needs them."""

    def __init__(self, debugger: Debugger, run: RunState) -> None:
        self._debugger = debugger
        self._run = run
        self._known: dict[Formulation | None, list[KnownSolution]] = {}
        self._suspicions: dict[KnownSolution, str] = {}
        self._decoded: dict[Formulation | None, KnownSolution] = {}

    def listen_to(self, formulation: Formulation) -> None:
        """Keep the best solution that it decodes: a wrong rule may leave only a dive's."""
        decode = formulation.decode

        def listening(point: Point) -> Any:
            if (solution := decode(point)) is not None:
                with contextlib.suppress(InvalidSolution):
                    known = known_solutions.at_point(
                        self._run, formulation.structure, point, solution
                    )
                    if known.value < self._decoded.setdefault(formulation, known).value:
                        self._decoded[formulation] = known
            return solution

        formulation.decode = listening

    def solutions(self) -> list[KnownSolution]:
        formulation = self._run.formulation
        if is_new := formulation not in self._known:
            self._known[formulation] = self._find(formulation) if formulation else []
        found = self._known[formulation]
        if formulation in self._decoded:
            found = [*found, self._decoded[formulation]]
        if is_new and not found:
            self._run.note(
                f"--debug knows no solution to hold cuts and decisions against. {_ADVICE}"
            )
        elif is_new and found[0].title != _START:
            self._run.note(
                f"--debug holds cuts and decisions against solutions of its own. {_ADVICE}"
            )
        return found

    def suspect(self, known: KnownSolution, deed: str) -> None:
        self._suspicions.setdefault(known, deed)

    def conclude(self) -> None:
        run = self._run
        for known, deed in self._suspicions.items():
            if run.bounds.contradicts(known.value):
                raise ProofError(f"{deed}; no solution as good was left")
            run.note(f"The {deed}. That is right only if an optimal solution is always left.")
        for known in (known for found in self._known.values() for known in found):
            if run.bounds.contradicts(known.value):
                raise ProofError(
                    f"method '{run.method.name}' proved the bound {run.bound:.10g}, which is"
                    f" beyond {known.title}"
                )

    def _find(self, formulation: Formulation) -> list[KnownSolution]:
        debugger, run, found = self._debugger, self._run, []
        if debugger.start is not None and run.instance is debugger.instance:
            found.append(known_solutions.placed(run, formulation, debugger.start, _START))
        # Only a search gives a solution's columns, which filters and column cuts are about.
        if not any(found) or any(block.priced for block in formulation.structure.blocks.values()):
            if run.bounds.has_incumbent:
                title = f"an early solution of value {run.objective:.10g}"
                found.append(known_solutions.placed(run, formulation, run.incumbent, title))
            if formulation.lp:
                debugger.plain.append(known_solutions.plain_copy(formulation))
                found.append(known_solutions.searched(run, debugger.plain[-1]))
        return [known for known in found if known]
