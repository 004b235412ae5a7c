"""A line for each round and each node, through the logger "cutprice" at the level INFO."""

from __future__ import annotations

import logging

from cutprice.search.bcp.master import Master
from cutprice.search.bcp.search import Search

logger = logging.getLogger("cutprice")


def lp_round(search: Search, master: Master, kind: str) -> None:
    """After a round of "pricing" or of "cuts", also in a dive or a probe."""
    if logger.isEnabledFor(logging.INFO):
        sign, node = search.run.sign, search.focus.node
        value = sign * search.objective.to_run(master.value)
        figures = kind, node.depth, value, sign * node.bound, len(master.columns), len(master.rows)
        logger.info("%s depth %d master %.10g bound %.10g columns %d cuts %d", *figures)


def node_solved(search: Search, children: int, open_nodes: int) -> None:
    """After the node in focus has been closed or split."""
    if logger.isEnabledFor(logging.INFO):
        run, node = search.run, search.focus.node
        figures = run.env.nodes, node.depth, run.sign * node.bound, children, open_nodes
        logger.info("node %d depth %d bound %.10g children %d open %d", *figures)
