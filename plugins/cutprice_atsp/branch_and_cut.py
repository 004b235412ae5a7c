"""The formulation of Dantzig, Fulkerson and Johnson, on the arcs that can still be of use."""

from __future__ import annotations

import numpy as np

import cutprice
from cutprice_atsp.arcs import Arcs
from cutprice_atsp.assignment import Ints, solve_assignment
from cutprice_atsp.cancellation import solve_if_cancelling
from cutprice_atsp.problem import Atsp
from cutprice_atsp.tours import fixed_tour, order_of

BYTES_PER_ARC = 3000
FORBIDDING = 1e6  # costs that exceed all smaller ones by this factor stand for forbidden arcs


class BranchAndCut(cutprice.Method):
    """A binary variable for each arc, the degree equations, and lazy subtour constraints."""

    name = "branch-and-cut"
    problem = "atsp"
    exposes = (Arcs,)

    def solve(self, instance: Atsp, run: cutprice.Run) -> None:
        from scipy import sparse

        if solve_if_cancelling(self, instance, run):
            return
        run.construct()
        if run.solved or not (assignment := solve_assignment(instance.costs, run.stop_flag)):
            return
        tour = fixed_tour(assignment, run.stop_flag)
        if not run.stopped:
            self._try_without_forbidden_arcs(instance, tour, run)
        # A tour costs the assignment's value plus the reduced costs of its arcs.
        reduced = assignment.reduced_costs
        gap = float(reduced[tour, np.roll(tour, -1)].sum())
        useful = reduced <= gap
        if run.stopped or run.solved:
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

    def _try_without_forbidden_arcs(self, instance: Atsp, tour: Ints, run: cutprice.Run) -> None:
        """A tour with a forbidden arc rules no arc out, and its gap is no scale for the LP.

        So those arcs are first made just dear enough to be avoided, which is a relaxation.
        """
        least = instance.costs.min(axis=1, keepdims=True)
        extra = instance.costs - least
        levels = np.unique(extra[(extra > 0) & (extra <= extra[tour, np.roll(tour, -1)].max())])
        below = levels[:-1][levels[1:] > FORBIDDING * instance.n * levels[:-1]]
        if not len(below):
            return
        capped = np.minimum(instance.costs, least + 2 * instance.n * below[-1])
        np.fill_diagonal(capped, np.inf)
        nodes = run.nodes_left
        trial = run.subsolve(
            "atsp", Atsp(instance.labels, capped), method=self.name, node_limit=nodes
        )
        run.submit(trial.incumbent)
        run.prove(trial.bound)
        run.count_nodes(nodes - trial.nodes_left)
