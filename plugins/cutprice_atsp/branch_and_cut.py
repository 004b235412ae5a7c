"""The formulation of Dantzig, Fulkerson and Johnson, on the arcs that can still be of use."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_atsp.assignment import Ints, solve_assignment
from cutprice_atsp.heuristics import patched_tour
from cutprice_atsp.problem import Atsp, order_of
from cutprice_atsp.subtours import Arcs

BYTES_PER_ARC = 3000
KICKS = 15


class BranchAndCut(cutprice.Method):
    """A binary variable for each arc, the degree equations, and lazy subtour constraints."""

    name = "branch-and-cut"
    problem = "atsp"

    def solve(self, instance: Atsp, run: cutprice.Run) -> None:
        from scipy import sparse

        run.construct()
        if run.solved or not (assignment := solve_assignment(instance.costs, run.stop_flag)):
            return
        # A tour costs the assignment's value plus the reduced costs of its arcs.
        # The tour that rules arcs out has a fixed seed: a checkpoint must meet the same columns.
        reduced, rng = assignment.reduced_costs, np.random.default_rng(0)
        tour = patched_tour(assignment, assignment.successor, KICKS, rng, run.stop_flag)
        gap = float(reduced[tour, np.roll(tour, -1)].sum())
        useful = reduced <= gap
        if run.stopped:
            return
        n, (tails, heads) = instance.n, np.nonzero(useful)
        cutprice.require_memory(BYTES_PER_ARC * len(tails), f"branch-and-cut on {len(tails)} arcs")
        arcs = Arcs(n, tails, heads, assignment)

        def decode(point: cutprice.Point) -> Ints:
            return order_of(heads[point[arcs] > 0.5])

        plain = not gap or (run.problem.step(instance) and gap < 1e7)
        unit = 1.0 if plain else 2.0 ** np.floor(np.log2(gap / 1e6))
        model = cutprice.Formulation(decode, offset=assignment.value, unit=unit)
        model.variables(arcs, reduced[useful] / unit)
        for ends in (tails, heads):
            incidence = sparse.eye_array(n, format="csc")[:, ends]
            model.constrain({arcs: incidence}, lower=1, upper=1)
        run.search(model)
