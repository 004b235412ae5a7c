"""The problem `l1`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cutprice
from cutprice.io.tabular import Grid
from cutprice_graphs import as_graph
from cutprice_l1 import solutions
from cutprice_l1.cuts import CutSum, singletons
from cutprice_l1.distances import (
    Distances,
    checked,
    completed,
    is_graph,
    labelled_array,
    look_like_similarities,
    of_graph,
)
from cutprice_l1.programs import APPROXIMATIONS, GOALS, optimality_gap
from cutprice_l1.solutions import Embedding


class L1Embedding(cutprice.Problem):
    """Embed distances in ℓ1, prove that they have no embedding, or find the nearest that do."""

    name = "l1"
    reads = ("graph",)
    goal = cutprice.Option("feasibility", "What to decide or minimise.", choices=GOALS)
    similarities = cutprice.Option(False, "The matrix holds similarities s; use 1 - s.")
    paths = cutprice.Option(True, "A graph stands for its shortest paths, not for its weights.")

    def load(self, data: Any) -> Distances:
        if isinstance(data, Distances):
            return data
        if is_graph(data):
            if self.similarities:
                raise cutprice.InputError("similarities=true needs a matrix, and this is a graph")
            return of_graph(as_graph(data, lengths=True), self.paths)
        labels, matrix, lines = data if isinstance(data, Grid) else (*labelled_array(data), None)
        matrix, lines = completed(matrix, lines)
        if self.similarities:
            matrix = np.where(np.eye(len(matrix)), 0.0, 1 - matrix)
        return checked(labels, matrix, lines)

    def notes(self, instance: Distances) -> Sequence[str]:
        notes = [f"{instance.n} points; goal: {self.goal}"]
        if self.similarities:
            notes.append("distances are 1 - similarity")
        elif look_like_similarities(instance.matrix):
            notes.append("these look like similarities s; --set similarities=true reads 1 - s")
        return notes

    def evaluate(self, instance: Distances, solution: Embedding) -> float:
        return solutions.evaluate(self.goal, instance, solution)

    def encode(self, instance: Distances, solution: Embedding) -> Mapping[str, Any]:
        return solutions.encode(self.goal, instance, solution)

    def decode(self, instance: Distances, encoded: Mapping[str, Any]) -> Embedding:
        return solutions.decode(instance, encoded)

    def verify_infeasible(self, instance: Distances, certificate: Mapping[str, Any] | None) -> None:
        if self.goal in APPROXIMATIONS:
            raise cutprice.InvalidSolution(f"the goal {self.goal} always has a solution")
        if not certificate or certificate.get("embeddable") is not False:
            raise cutprice.InvalidSolution(
                "the status is infeasible, so `embeddable` must be false"
            )
        terms = certificate.get("certificate") or []
        solutions.verify(instance, solutions.decode_certificate(instance, terms))

    def tolerance(self, instance: Distances) -> float:
        return optimality_gap(self.goal, instance.n) * instance.unit

    def baseline(self, instance: Distances) -> tuple[Embedding | None, float | None]:
        # The bound 0 waits until the method knows whether d is embeddable, which it must report.
        if self.goal in ("lower", "general"):
            return Embedding(CutSum.empty(instance.n)), None
        if self.goal == "upper" and instance.n > 1:
            stars = CutSum(singletons(instance.n), instance.matrix.max(axis=1) / 2)
            return Embedding(stars + CutSum.empty(instance.n)), None
        return None, None
