"""What a solve shows of its work: the log, the model's file, and the result's account of it."""

from __future__ import annotations

from typing import Any

from cutprice.backends.scip.model_files import require_model_path, write_model
from cutprice.calls.request import Request
from cutprice.ground.errors import UsageError
from cutprice.ground.json_values import plain
from cutprice.model.records import Progress, Status
from cutprice.search.bcp.log import Log
from cutprice.search.bcp.trace import Trace
from cutprice.search.environment import Environment


class Observer:
    """Gives the environment its trace."""

    def __init__(self, env: Environment, request: Request) -> None:
        self._env = env
        self._path = request.write_model
        if self._path is not None:
            require_model_path(self._path)
        self._trace = env.trace = Trace(Log.open(env, request.settings, request.log), self._write)
        self._last = Progress(0.0, None, None, None, 0)
        self._root_bound: float | None = None
        self._saw_root = False
        self._searches_written = 0

    def record(self, now: Progress) -> None:
        """The incumbent or the bound has changed."""
        trace, last, self._last = self._trace, self._last, now
        if now.nodes <= 1:
            self._root_bound = now.bound
            self._saw_root |= now.nodes == 1
        if trace.log and now.objective != last.objective:
            trace.log.line("solution", bound=now.bound, incumbent=now.objective)
        elif trace.log and now.bound != last.bound and not (trace.rounds or trace.tree):
            trace.log.line("bound", bound=now.bound, incumbent=now.objective)

    def forget_proofs(self) -> None:
        self._root_bound = None

    def finish(self) -> None:
        """The search has ended, however far it came."""
        self._trace.finish()
        if self._path is None:
            return
        self._write()
        note, searches = self._env.statistics.note, self._trace.searches
        if not searches:
            note(f"{self._path} was not written: no formulation was searched.")
        elif searches > 1:
            note(f"{self._path} holds the last of the {searches} formulations that were searched.")

    def fields(self, status: Status, now: Progress) -> dict[str, Any]:
        """Those of the result."""
        trace = self._trace
        # A compiled search may pass its root without a report.
        known = self._root_bound if self._saw_root or trace.tree else None
        wanted = trace.root if status in ("bound_only", "node_limit") else None
        return {
            "root_bound": now.bound if now.nodes <= 1 else known,
            "lp_seconds": self._env.statistics.lp_seconds,
            "rounds": tuple(plain(list(trace.rounds))),
            "tree": tuple(plain(list(trace.tree))),
            "master": plain(wanted.solution()) if wanted else None,
        }

    def _write(self) -> None:
        trace = self._trace
        if self._path is not None and trace.root and self._searches_written < trace.searches:
            self._searches_written = trace.searches
            try:
                write_model(trace.root.model(), self._path)
            except UsageError as error:  # the solve is worth more than this file
                self._env.statistics.note(f"--write-model failed: {error}.")
