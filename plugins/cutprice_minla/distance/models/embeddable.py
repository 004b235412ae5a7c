"""The constraint that the lengths of an integral point belong to an order."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_minla.arrangement import Flag, Floats, Ints
from cutprice_minla.distance.embedding import (
    Embedding,
    Verdict,
    embed,
    forbidden_core,
    forbidden_lengths,
)
from cutprice_minla.distance.spaces import BinaryDistances


def _lengths(space: BinaryDistances, point: Floats) -> Ints:
    return space.table(point).argmax(axis=1) + 1


def embed_point(space: BinaryDistances, point: Floats, stop: Flag) -> Embedding:
    """The embeddability test on each pair's likeliest length."""
    return embed(space.n, space.distances.pairs, _lengths(space, point), stop)


class Embeddable(cutprice.ConstraintHandler):
    """Accepts lengths that fit an order, and otherwise forbids a small subgraph that does not."""

    name = "embeddable"
    problem = "minla"
    space = BinaryDistances
    fractional = False

    def separate(self, space: BinaryDistances, point: Floats) -> cutprice.Inequality | None:
        stop = self.run.stop_flag
        embedding = embed_point(space, point, stop)
        # An undecided point passes, but is not decoded: the run has stopped.
        if embedding.verdict is not Verdict.IMPOSSIBLE:
            return None
        pairs, lengths = space.distances.pairs, _lengths(space, point)
        core = forbidden_core(space.n, pairs, lengths, embedding.nodes, stop)
        first, rest = core[0], core[1:]
        impossible = np.union1d(
            forbidden_lengths(space.n, pairs[core], lengths[rest]), lengths[first]
        ).astype(np.int64)
        indices = np.append(
            space.coordinate(first, impossible), space.coordinate(rest, lengths[rest])
        )
        return cutprice.Inequality(indices, upper=len(rest))
