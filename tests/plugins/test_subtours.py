"""The subtour constraints, against all sets of nodes and all points of small graphs."""

import itertools

import networkx as nx
import numpy as np
import pyscipopt
import pytest

import cutprice
from cutprice.testing import check_separator
from cutprice_subtours import Connected, Routes, Subtours


def complete(n, directed):
    return np.nonzero(~np.eye(n, dtype=bool)) if directed else np.triu_indices(n, 1)


def leaving(space):
    """A row for each set that counts, with 1 for the coordinates that leave it."""
    sets = np.array(list(itertools.product([False, True], repeat=space.n)))[1:-1]
    sets = sets if space.root is None else sets[sets[:, space.root]]
    tails, heads = sets[:, space.tails], sets[:, space.heads]
    return (tails & ~heads if space.directed else tails != heads) * 1.0


def finds_violation(space, point):
    rows = cutprice.Inequalities.of(Subtours().separate(space, point))
    assert (rows.violations(point) > 1e-6).all()
    return len(rows) > 0


def degree_points(space):
    """All whole points that meet the degree equations."""
    at_depot = (space.tails == space.root) | (space.heads == space.root)
    values = [range(3 if twice and not space.directed else 2) for twice in at_depot]
    points = np.array(list(itertools.product(*values)))
    others = [node for node in range(space.n) if node != space.root]
    out, into = (points @ (ends[:, None] == others) for ends in (space.tails, space.heads))
    meets = (out == 1) & (into == 1) if space.directed else out + into == 2
    return points[meets.all(axis=1)]


CONNECTED = [{}, {"times": 2}, {"directed": True}, {"directed": True, "root": 2, "times": 2}]


@pytest.mark.parametrize("kind", CONNECTED, ids=str)
def test_connected_spaces_are_separated_exactly(kind):
    n, rng = 4, np.random.default_rng(0)
    space = Connected(n, *complete(n, "directed" in kind), **kind)
    points = np.array(list(itertools.product([0, 1], repeat=space.size)))
    feasible = (points @ leaving(space).T).min(axis=1) >= space.times
    others = rng.permutation(points[~feasible])[:40]
    assert check_separator(Subtours(), space, points[feasible][::7], infeasible=others)

    space, seen = Connected(7, *rng.integers(7, size=(2, 80)), **kind), set()
    for density in np.linspace(0.1, 1, 60):
        used = rng.random(space.size) < density
        point = space.times * used * rng.choice([0.1, 0.2, 0.3, 1.0], space.size)
        light = (leaving(space) @ point).min() < space.times - 1e-6
        assert finds_violation(space, point) == light
        seen.add(light)
    assert len(seen) == 2


@pytest.mark.parametrize(
    ("n", "directed", "depot"), [(6, False, None), (4, True, None), (6, False, 1), (4, True, 3)]
)
def test_routes_are_separated_exactly(n, directed, depot):
    space, rng = (
        Routes(n, *complete(n, directed), directed=directed, depot=depot),
        np.random.default_rng(0),
    )
    points = degree_points(space)
    feasible = (points @ leaving(space).T).min(axis=1) >= space.times
    assert check_separator(Subtours(), space, points[feasible], infeasible=points[~feasible])
    seen = set()
    for _ in range(100):
        mixed = [*rng.choice(points[~feasible], 1), *rng.choice(points, 3)]
        point = rng.dirichlet(np.ones(4)) @ np.array(mixed)
        light = (leaving(space) @ point).min() < space.times - 1e-4
        assert finds_violation(space, point) == light
        seen.add(light)
    assert len(seen) == 2


@pytest.mark.parametrize("directed", [False, True])
def test_spanning_trees_in_a_model_of_ones_own(directed):
    tails, heads = complete(7, directed)
    costs = np.random.default_rng(1).integers(1, 50, len(tails)).tolist()
    model = pyscipopt.Model()
    model.hideOutput()
    used = [model.addVar(vtype="B", obj=cost) for cost in costs]
    cutprice.attach(model, Connected(7, tails, heads, directed=directed, root=0), used)
    model.optimize()
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from(arc for arc in zip(tails, heads, costs, strict=True) if arc[1])
    tree = (nx.minimum_spanning_arborescence if directed else nx.minimum_spanning_tree)(graph)
    assert model.getObjVal() == pytest.approx(tree.size("weight"))


def test_a_node_without_edges_makes_the_model_infeasible():
    model = pyscipopt.Model()
    model.hideOutput()
    cutprice.attach(model, Connected(3, [0], [1]), [model.addVar(vtype="B")])
    model.optimize()
    assert model.getStatus() == "infeasible"


def test_a_space_refuses_nodes_that_it_does_not_have():
    for arguments in (([0], [3]), ([0.5], [1]), ([0, 1], [1]), ([[0, 1]], [[1, 2]])):
        with pytest.raises(ValueError, match=r"from 0 to 2|2 tails, but 1 heads"):
            Connected(3, *arguments)
    with pytest.raises(ValueError, match="from 0 to 2"):
        Routes(3, [0], [1], directed=True, depot=3)
