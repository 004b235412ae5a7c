"""The log of a solve: a table with a line for each round and each node.

Its lines go to the logger "cutprice" at the level INFO, or on request to standard error.
"""

from __future__ import annotations

import logging
import math
import sys
from collections.abc import Callable

from cutprice.discovery.settings import SCIP_PREFIX, Settings
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.search import Search
from cutprice.search.environment import Environment

logger = logging.getLogger("cutprice")

_COLUMNS = {
    "seconds": 8, "node": 7, "depth": 5, "open": 6, "step": 10, "master": 13, "bound": 13,
    "incumbent": 13, "columns": 7, "cuts": 6, "in LP": 7, "pricing": 7,
}  # fmt: skip
_LINES_PER_HEADER = 40


def search_begins(search: Search) -> None:
    """Before the first node."""
    if search.run.env.trace and search.run.evaluates:
        search.run.env.trace.begin(search)


def lp_round(search: Search, master: Master, kind: str) -> None:
    """After a round of "pricing" or of "cuts", also in a dive or a probe."""
    if (trace := search.run.env.trace) and trace.search is search:
        trace.add_round(search, master, kind)


def node_solved(search: Search, children: int, open_nodes: int) -> None:
    """After the node in focus has been closed or split."""
    if (trace := search.run.env.trace) and trace.search is search:
        trace.add_node(search, children, open_nodes)


def is_asked_for(settings: Settings) -> bool:
    """Whether one of SCIP's display parameters is set, and not to silence."""
    given = {k: v for k, v in settings.scip_parameters().items() if k.startswith("display/")}
    settings.used.update(SCIP_PREFIX + name for name in given)
    return bool(given) and str(given.get("display/verblevel")) != "0"


class Log:
    """The table, which repeats its header."""

    def __init__(self, env: Environment, write: Callable[[str], None]) -> None:
        self._env = env
        self._write = write
        self._lines = 0

    @classmethod
    def open(cls, env: Environment, settings: Settings, wanted: bool = False) -> Log | None:
        """None if nobody would read it."""
        wanted = is_asked_for(settings) or wanted
        if logger.isEnabledFor(logging.INFO) and logger.hasHandlers():
            return cls(env, logger.info)
        return cls(env, lambda line: print(line, file=sys.stderr, flush=True)) if wanted else None

    def title(self, search: Search) -> None:
        run, coordinates = search.run, search.coordinates
        self._write(
            f"{run.problem.name} by {run.method.name}: rows {len(coordinates.rows):,},"
            f" variables {len(coordinates.variables):,}, priced spaces {len(search.blocks):,}"
        )
        self._lines = 0

    def line(self, step: str, **figures: float | None) -> None:
        """`figures` are named as the columns; those that are not finite stay blank."""
        env = self._env
        pricing = (t.seconds for (kind, _), t in env.statistics.tallies.items() if kind == "pricer")
        cells = {
            name: f"{value + 0:.8g}"
            for name, value in {"node": env.nodes, **figures}.items()
            if value is not None and math.isfinite(value)
        }
        cells |= {"step": step, "seconds": f"{env.limits.seconds:.2f}"}
        cells |= {"in LP": f"{env.statistics.lp_seconds:.2f}", "pricing": f"{sum(pricing):.2f}"}
        if self._lines % _LINES_PER_HEADER == 0:
            self._write(" ".join(name.rjust(width) for name, width in _COLUMNS.items()))
        self._lines += 1
        self._write(" ".join(cells.get(name, "-").rjust(width) for name, width in _COLUMNS.items()))
