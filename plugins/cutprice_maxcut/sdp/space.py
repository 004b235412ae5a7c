"""The space of the semidefinite search, and what its components pass on from node to node."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_maxcut.arrays import Ints
from cutprice_maxcut.sdp.contraction import Contraction, Tie
from cutprice_maxcut.sdp.linear_rows import LinearRows
from cutprice_maxcut.sdp.pool import Pool, Singles


class SideSpace(cutprice.Space):
    """Coordinate v is the side of node v in a cut of `graph`, 0 or 1.

    The objective is not linear in it, so only a relaxation can bound a node.
    """

    def __init__(self, graph: Graph, enumerate_up_to: int) -> None:
        super().__init__(graph.n)
        self.graph = graph
        self.enumerate_up_to = enumerate_up_to

    def contraction(self, node: cutprice.Node) -> Contraction:
        """The graph under the node's ties and fixed sides. Other decisions are relaxed."""
        ties = [tie for decision in node.decisions if (tie := _as_tie(decision))]
        fixed = np.flatnonzero(node.lower == node.upper).tolist()
        ties += [(fixed[0], v, node.lower[v] != node.lower[fixed[0]]) for v in fixed[1:]]
        return Contraction(self.graph, ties)


def tie(first: int, second: int, opposite: bool) -> cutprice.Inequality:
    """The decision that two nodes lie on opposite sides, or on the same."""
    values, side = ([1.0, 1.0], 1.0) if opposite else ([1.0, -1.0], 0.0)
    return cutprice.Inequality([first, second], values, side, side)


def _as_tie(decision: object) -> Tie | None:
    if isinstance(decision, cutprice.Inequality) and decision.lower == decision.upper:
        form = (*decision.values.tolist(), decision.lower)
        if form in ((1, 1, 1), (1, -1, 0)):
            first, second = decision.indices.tolist()
            return first, second, form == (1, 1, 1)
    return None


@dataclass(eq=False)
class Embedding:
    """A node's solution: a unit vector for each group of tied nodes, and the multipliers.

    `leaders` names the groups, and `loads` are the multipliers of their unit lengths. `scale` and
    `effort` are those of the Iterate. When memory is short, `vectors`, `pool` and `rows` are taken
    away and `ancestor` serves for warm starts.
    """

    depth: int
    leaders: Ints
    scale: float
    effort: float
    loads: Singles
    vectors: Singles | None
    pool: Pool | None
    rows: LinearRows
    ancestor: Embedding | None = None


def own_embedding(node: cutprice.Node) -> Embedding | None:
    """The node's solution. Where the relaxation was skipped or stopped, its state is inherited."""
    state = node.state
    return state if isinstance(state, Embedding) and state.depth == node.depth else None
