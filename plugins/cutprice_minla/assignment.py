"""The assignment model (thesis, 2.3): x[i, p] = 1 if node i has position p, and the distances y."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_graphs import Graph
from cutprice_minla.arrangement import Floats, Order, positions
from cutprice_minla.distance.cuts.placements import position_gaps
from cutprice_minla.distance.models.base import ROOT_ONLY, SIMPLEX_OPTIONS, DistanceMethod
from cutprice_minla.distance.spaces import Distances, Placements, even_rows

# Lifted stars imply the stars, and with all pairs the triangles imply all odd cycles.
_UNHELPFUL = ("star", "sparser-star", "odd-cycle")


class Assignment(DistanceMethod):
    """Branch-and-cut on one binary variable for each node and position."""

    name = "assignment"
    exposes = (Placements, Distances)

    def memory(self, graph: Graph) -> float:
        return 100 * graph.n**3

    def formulate(self, graph: Graph, start: Order, run: cutprice.Run) -> cutprice.Formulation:
        from scipy import sparse

        n, y = graph.n, Distances(graph)
        space = Placements(y)
        # Of an order and its mirror image, keep the one with the heaviest node in the left half.
        heaviest = int(y.matrix(y.weights).sum(axis=1).argmax())
        half = (n + 1) // 2
        formulation = cutprice.Formulation(
            lambda point: point[space][space.x].argmax(axis=0),
            encode=lambda order: {
                space: space.of(order if positions(order)[heaviest] < half else order[::-1])
            },
            disable=_UNHELPFUL,
            options={**ROOT_ONLY, "separation.max_cuts": SIMPLEX_OPTIONS["separation.max_cuts"]},
        )
        is_x = np.arange(space.size) >= y.size
        upper = np.where(is_x, 1.0, n - 1)
        upper[space.x[heaviest, half:]] = 0
        cost = np.append(y.weights, np.zeros(n * n))
        formulation.variables(space, cost, lower=~is_x, upper=upper, integer=is_x)
        formulation.expose(y, {space: sparse.eye_array(y.size, space.size)})
        formulation.require(space, assignment_rows(space))
        return formulation


class PositionDifferences(cutprice.ConstraintHandler):
    """A distance is at least the difference of its nodes' positions: (2.54) and (2.55)."""

    name = "position-differences"
    problem = "minla"
    space = Placements

    def separate(self, space: Placements, point: Floats) -> cutprice.Inequalities:
        (x, y), places = space.split(point), np.arange(space.n)
        position = x @ places
        i, j = np.nonzero(position[:, None] - position > y)
        indices = np.column_stack([space.distances.index[i, j], space.x[i], space.x[j]])
        return even_rows(indices, np.concatenate([[1], -places, places]), lower=0)


def assignment_rows(space: Placements) -> list[cutprice.Inequalities]:
    """(2.49), (2.50) and (3.22). The last fixes Σ y, so that no y can exceed its distance."""
    n, x, y = space.n, space.x, space.distances
    around = y.index[y.index >= 0].reshape(n, -1)
    totals = position_gaps(n).sum(axis=1)
    least = totals.min()
    return [
        even_rows(np.vstack([x, x.T]), 1.0, 1, 1),
        even_rows(np.hstack([around, x]), np.append(np.ones(n - 1), least - totals), least, least),
    ]
