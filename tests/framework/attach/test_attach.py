"""`cutprice.attach` in a user's own model, against brute force."""

import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pyscipopt
import pytest

import cutprice
from cutprice_cutcone import CutPolytope, Triangles


def quiet_model():
    model = pyscipopt.Model()
    model.hideOutput()
    return model


def all_points(n):
    return np.array(list(itertools.product([0, 1], repeat=n)))


def bisection(seed, n=12):
    """A model, its space and coordinates, and its optimum. Odd seeds give symmetric graphs."""
    graph = nx.circulant_graph(n, [1, 2, 5]) if seed % 2 else nx.gnp_random_graph(n, 0.5, seed)
    edges = np.array(graph.edges)
    weights = np.random.default_rng(seed).choice([-3, -2, 1], 1 if seed % 2 else len(edges))
    weights = np.broadcast_to(weights, len(edges))
    model = quiet_model()
    x = [model.addVar(vtype="B") for _ in range(n)]
    model.addCons(pyscipopt.quicksum(x) == n // 2)
    cut = []
    for i, j in edges:
        both = model.addVar(vtype="B")
        model.addConss([both <= x[i], both <= x[j], both >= x[i] + x[j] - 1])
        cut.append(x[i] + x[j] - 2 * both)
    model.setObjective(pyscipopt.quicksum(int(w) * y for w, y in zip(weights, cut, strict=True)))
    sides = all_points(n)[all_points(n).sum(axis=1) == n // 2]
    optimum = ((sides[:, edges[:, 0]] != sides[:, edges[:, 1]]) @ weights).min()
    return model, CutPolytope(n, edges), cut, optimum


class Restart(pyscipopt.Eventhdlr):
    def eventinit(self):
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.LPSOLVED, self)
        self.restarts = 0

    def eventexec(self, event):
        if self.restarts < 2 and self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.restarts += 1
            self.model.restartSolve()


@pytest.mark.parametrize("seed", range(4))
def test_bisection_on_affine_coordinates(seed):
    model, space, cut, optimum = bisection(seed)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    if seed >= 2:
        model.includeEventhdlr(Restart(), "restart", "")
    attached = cutprice.attach(model, space, cut)
    model.optimize()
    assert (model.getStatus(), round(model.getObjVal())) == ("optimal", optimum)
    assert [row.name for row in attached.components] == ["triangle", "odd-cycle", "hypermetric"]
    assert attached.calls > 0 and attached.cuts > 0
    assert f"triangle: {attached.components[0].calls} calls" in str(attached)


def test_the_given_separators_raise_the_root_bound():
    bounds = []
    for separators in ([], ["odd-cycle"], Triangles):
        model, space, cut, _ = bisection(0)
        model.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.setParams({"limits/nodes": 1, "branching/mostinf/priority": 10**6})
        attached = cutprice.attach(model, space, cut, separators)
        model.optimize()
        assert len(attached.components) == bool(separators)
        bounds.append(model.getDualbound())
    assert min(bounds[1:]) > bounds[0] + 1


def test_options_reach_the_selection_and_the_separators():
    model, space, cut, _ = bisection(0)
    model.setParam("limits/nodes", 1)
    options = {"triangle.max_cuts": 2, "separation.ranking": "angle"}
    attached = cutprice.attach(model, space, cut, ["triangle"], options=options)
    model.optimize()
    assert 0 < attached.cuts <= 2 * attached.calls


class Hidden(cutprice.Space):
    def __init__(self, matrix, upper):
        super().__init__(matrix.shape[1])
        self.matrix, self.upper = matrix, upper


class HiddenRows(cutprice.ConstraintHandler):
    name, space = "hidden-rows", Hidden

    def separate(self, space, point):
        assert self.fractional or np.array_equal(point, point.round())
        for row, upper in zip(space.matrix, space.upper, strict=True):
            yield cutprice.Inequality(range(space.size), row, upper=upper)


def symmetric_model(seed, n=10):
    """To SCIP, the variables of a half are all alike, and the two halves are independent."""
    rng = np.random.default_rng(seed)
    space = Hidden(rng.integers(-4, 5, (6, n)), rng.integers(-1, 6, 6))
    model = quiet_model()
    x = [model.addVar(vtype="B", obj=1) for _ in range(n)]
    twins = [model.addVar(vtype="B") for _ in range(n)]  # presolving aggregates them
    model.addConss([one + twin == 1 for one, twin in zip(x, twins, strict=True)])
    points = all_points(n)
    feasible = (points @ space.matrix.T <= space.upper).all(axis=1)
    for half in (slice(0, n // 2), slice(n // 2, n)) if seed % 3 else ():
        model.addCons(pyscipopt.quicksum(x[half]) <= 3)
        feasible &= points[:, half].sum(axis=1) <= 3
    model.setMaximize()
    optimum = points[feasible].sum(axis=1).max() if feasible.any() else None
    return model, space, [1 - twin for twin in twins] if seed % 2 else x, optimum


def outcome(model):
    assert model.getStatus() in ("optimal", "infeasible")
    return round(model.getObjVal()) if model.getStatus() == "optimal" else None


@pytest.mark.parametrize("setting", ["default", "integral", "restarts", "symmetry", "no-lp"])
def test_lazy_constraints_that_break_the_symmetries_of_the_model(setting):
    for seed in range(10):
        model, space, x, optimum = symmetric_model(seed, n=6 if setting == "no-lp" else 10)
        options = {"hidden-rows.fractional": setting not in ("integral", "restarts")}
        cutprice.attach(model, space, x, [HiddenRows], options=options)
        if setting == "restarts":
            model.includeEventhdlr(Restart(), "restart", "")
        if setting != "default":
            model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
        if setting == "symmetry":
            model.resetParam("misc/usesymmetry")
        if setting == "no-lp":
            model.setParam("lp/solvefreq", -1)
        model.optimize()
        assert outcome(model) == optimum, seed


def test_lazy_constraints_on_continuous_variables():
    model = quiet_model()
    x = [model.addVar(ub=10, obj=-1) for _ in range(2)]
    space = Hidden(np.array([[1, 2], [2, 1]]), [4, 4])
    cutprice.attach(model, space, x, [HiddenRows()])
    model.optimize()
    assert model.getObjVal() == pytest.approx(-8 / 3)


def test_a_model_can_be_changed_and_solved_again():
    model, space, x, optimum = symmetric_model(4)
    cutprice.attach(model, space, x, [HiddenRows])
    cutprice.attach(model, Hidden(np.ones((1, 10)), [10]), x, [HiddenRows])
    for _ in range(5):
        model.optimize()
        assert outcome(model) == optimum
        model.freeTransform()
    model.addCons(pyscipopt.quicksum(x) >= optimum + 1)
    model.optimize()
    assert outcome(model) is None


@pytest.mark.parametrize("solve", ["optimize", "optimizeNogil"])
@pytest.mark.parametrize("kind", [cutprice.Separator, cutprice.ConstraintHandler])
@pytest.mark.parametrize("heuristics", ["OFF", "DEFAULT"])
def test_an_exception_leaves_optimize_and_the_solve_can_go_on(kind, solve, heuristics, capfd):
    failures = [ZeroDivisionError("no luck")]

    class Failing(kind):
        name, fractional = "failing", False

        def separate(self, space, point):
            if failures:
                raise failures.pop()

    model, space, cut, optimum = bisection(0)
    model.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setHeuristics(getattr(pyscipopt.SCIP_PARAMSETTING, heuristics))
    cutprice.attach(model, space, cut, [Failing])
    with pytest.raises(cutprice.PluginError, match=r"'failing' failed: .* no luck") as caught:
        getattr(model, solve)()
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert model.getStatus() == "userinterrupt"
    assert capfd.readouterr().err == ""
    model.optimize()
    assert outcome(model) == optimum


def test_a_model_may_be_left_to_the_garbage_collector():
    program = """
from tests.framework.attach.test_attach import *
import gc
for seed in range(3):
    model, space, x, _ = symmetric_model(seed)
    attached = cutprice.attach(model, space, x, [HiddenRows])
    model.optimize()
    gc.collect()
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_bad_arguments_are_explained():
    model, space, cut, _ = bisection(0)
    other = quiet_model()
    stranger = other.addVar()
    for arguments, cause in [
        ((None, space, cut), "must be a pyscipopt.Model"),
        ((model, CutPolytope, cut), "must be an instance of cutprice.Space"),
        ((model, space, cut[1:]), f"has {space.size} coordinates, but {space.size - 1}"),
        ((model, space, dict(enumerate(cut))), "as a list"),
        ((model, space, [cut[0] * cut[1], *cut[1:]]), "coordinate 0 is not a variable"),
        ((model, space, [*cut[1:], stranger]), "a variable of another model"),
        ((model, space, cut, ["triangel"]), "Did you mean 'triangle'"),
        ((model, space, cut, [HiddenRows]), "needs a Hidden, not a CutPolytope"),
        ((model, space, cut, [Triangles(), Triangles()]), "have the name 'triangle'"),
        ((model, space, cut, [len]), "neither a separator nor"),
        ((model, cutprice.Space(space.size), cut), "no installed separator"),
    ]:
        with pytest.raises(cutprice.UsageError, match=cause):
            cutprice.attach(*arguments)
    for key, cause in [("triangle.max_cut", "Did you mean"), ("separation.pool", "does not apply")]:
        with pytest.raises(cutprice.UsageError, match=cause):
            cutprice.attach(model, space, cut, options={key: 1})
    model.presolve()
    with pytest.raises(cutprice.UsageError, match="freeTransform"):
        cutprice.attach(model, space, cut)
