"""The course of a solve's latest search: its root's rounds and LP, and the top of its tree."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from cutprice.search.bcp.log import Log
from cutprice.search.bcp.master import Master
from cutprice.search.bcp.nodes import TreeNode
from cutprice.search.bcp.root_lp import RootLp
from cutprice.search.bcp.search import Focus, Search

MAX_ROUNDS = 400
MAX_NODES = 500


class Trace:
    """Values are in the problem's sense. Dives, probes and auxiliary searches are left out.

    `on_root` is called whenever a search has solved its root.
    """

    def __init__(self, log: Log | None, on_root: Callable[[], None]) -> None:
        self.log = log
        self.search: Search | None = None
        self.searches = 0
        self.root: RootLp | None = None
        self.rounds: list[dict[str, Any]] = []
        self.tree: list[dict[str, Any]] = []
        self._on_root = on_root
        self._numbers: dict[TreeNode, int] = {}
        self._focus: Focus | None = None
        self._ended: TreeNode | None = None
        self._stride = self._count = 0
        self._primal = math.inf

    def begin(self, search: Search) -> None:
        self.finish()
        self.search, self.root, self._focus = search, RootLp(search), None
        self.rounds, self.tree, self._numbers = [], [], {}
        self._stride, self._count, self._primal = 1, 0, search.run.bounds.primal
        self.searches += 1
        self.log = self.log or Log.open(search.run.env, search.components.settings)
        if self.log:
            self.log.title(search)

    def add_round(self, search: Search, master: Master, kind: str) -> None:
        if self.tree and not self.log:
            return
        # A node's own first round comes before those of its dives and probes.
        if self._focus is None or search.focus.node is search.start.root:
            self._focus = search.focus
        if search.focus is not self._focus:
            return
        figures = _figures(search, master)
        if self.log:
            self.log.line(kind, **figures, **_standing(search))
        if not self.tree and self.root:
            self.root.record(master)
            self._count += 1
            # Of a long run of rounds, evenly spaced ones and the last are kept.
            if self.rounds and (self.rounds[-1]["round"] - 1) % self._stride:
                self.rounds.pop()
            if len(self.rounds) >= MAX_ROUNDS:
                self._stride *= 2
                del self.rounds[1::2]
            self.rounds.append({"round": self._count, **figures})

    def add_node(self, search: Search, children: int, open_nodes: int) -> None:
        if self.root and not self.tree:
            # Pricing leaves its best duals in the master, and its last round had the LP's own.
            if search.solver and not (search.blocks and self.rounds):
                self.root.record(search.solver.master)
            self._on_root()
        self._end_node(search, "branched" if children else "closed", children, open_nodes)

    def finish(self) -> None:
        """Add the node in which the search ended, by a limit or with nothing left to prove."""
        search = self.search
        if search is None or search.focus.node is self._ended:
            return
        if self.tree or (search.solver and search.focus.solution):
            if self.root and not (self.tree or self.rounds):
                self.root.record(search.solver.master)
            self._end_node(search, "closed" if search.is_beaten else "stopped", 0, math.nan)

    def _end_node(self, search: Search, step: str, children: int, open_nodes: float) -> None:
        self._focus, self._ended = None, search.focus.node
        if self.log:
            figures = _figures(search, search.solver.master if search.solver else None)
            self.log.line(step, open=open_nodes + children, **figures, **_standing(search))
        if len(self.tree) < MAX_NODES:
            run, node = search.run, search.focus.node
            self.tree.append(
                {
                    "parent": self._numbers.get(node.parent) if node.parent else None,
                    "bound": run.sign * node.bound,
                    "children": children,
                    "improved": run.bounds.primal < self._primal,
                }
            )
            self._numbers[node], self._primal = len(self.tree) - 1, run.bounds.primal


def _figures(search: Search, master: Master | None) -> dict[str, Any]:
    sign, solution = search.run.sign, search.focus.solution
    return {
        "master": sign * search.objective.to_run(solution.value) if solution else None,
        "bound": sign * search.focus.node.bound,
        "columns": len(master.columns) if master else 0,
        "cuts": sum(row.is_cut for row in master.rows) if master else 0,
    }


def _standing(search: Search) -> dict[str, Any]:
    return {"depth": search.focus.node.depth, "incumbent": search.run.objective}
