"""Branching on whether two nodes lie on the same side."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_maxcut.sdp.space import SideSpace, own_embedding, tie


class UndecidedPair(cutprice.BranchingRule):
    """Tie the two nodes that matter most to the bound and whose vectors are nearest orthogonal."""

    name = "undecided-pair"
    problem = "maxcut"
    space = SideSpace

    def branch(self, space: SideSpace, node: cutprice.Node) -> list[cutprice.Inequality] | None:
        state = own_embedding(node)
        if state is None or state.vectors is None:
            return None
        gram = state.vectors @ state.vectors.T
        # Turning a vector costs its load, and drags along the vectors that lie near it.
        weight = np.maximum(state.loads, 1e-6) * np.square(gram).sum(axis=1)
        score = (1.001 - np.abs(gram)) * np.outer(weight, weight)
        np.fill_diagonal(score, -1)
        i, j = np.unravel_index(score.argmax(), score.shape)
        first, second, likely = int(state.leaders[i]), int(state.leaders[j]), bool(gram[i, j] < 0)
        return [tie(first, second, likely), tie(first, second, not likely)]
