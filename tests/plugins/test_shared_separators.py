"""One separator class, unchanged, finds cuts in max-cut, MinLA and ℓ1-embedding."""

import networkx as nx
import numpy as np
import pytest

import cutprice
from cutprice_cutcone import OddCycles, Triangles

CLIQUE = ("maxcut", nx.complete_graph(19), "branch-and-cut")
TORUS = ("maxcut", nx.grid_2d_graph(5, 5, periodic=True), "branch-and-cut")
LAYERS = ("minla", nx.petersen_graph(), "betweenness")
DISTANCES = ("minla", nx.cubical_graph(), "binary-distance")
DETOUR = ("l1", np.array([[0.0, 1, 5], [1, 0, 1], [5, 1, 0]]), "auto")


@pytest.mark.parametrize(
    ("kind", "cases"),
    [(OddCycles, [TORUS, LAYERS, DETOUR]), (Triangles, [CLIQUE, DISTANCES, DETOUR])],
)
def test_one_class_finds_cuts_in_three_problems(monkeypatch, kind, cases):
    separate, served = kind.separate, set()

    def watched(self, space, point):
        cuts = cutprice.Inequalities.of(separate(self, space, point))
        if (cuts.violations(point) > 1e-6).any():
            served.add((self.run.problem.name, type(self)))
        return cuts

    monkeypatch.setattr(kind, "separate", watched)
    for problem, instance, method in cases:
        result = cutprice.solve(problem, instance, method=method, node_limit=1)
        assert sum(row.found for row in result.components if row.name == kind.name) > 0
    assert served == {("maxcut", kind), ("minla", kind), ("l1", kind)}
