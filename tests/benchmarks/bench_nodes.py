"""Nodes a second on a market-split tree with a branching rule in Python, beside raw PySCIPOpt.

Target: at least half as many.
Run: python -m tests.benchmarks.bench_nodes
"""

import statistics
import time

import numpy as np
import pyscipopt

import cutprice

NODES, REPEATS = 10_000, 5
RNG = np.random.default_rng(0)
ROWS, COSTS = RNG.integers(0, 100, (4, 30)), RNG.integers(1, 10, 30)
SIDES = ROWS.sum(axis=1) // 2


class Split(cutprice.Problem):
    name = "split"

    def evaluate(self, instance, chosen):
        return COSTS @ chosen


class Natural(cutprice.Method):
    name, problem = "natural", "split"

    def solve(self, instance, run):
        space = cutprice.Space(len(COSTS))
        model = cutprice.Formulation(lambda point: point[space])
        model.variables(space, COSTS)
        model.constrain({space: ROWS}, SIDES, SIDES)
        run.search(model)


class MostFractional(cutprice.BranchingRule):
    name = "most-fractional"

    def branch(self, space, node):
        index = int(np.abs(node.point - 0.5).argmin())
        return [cutprice.Inequality(index, upper=0), cutprice.Inequality(index, lower=1)]


class RawRule(pyscipopt.Branchrule):
    def branchexeclp(self, _):
        variables, values, *_ = self.model.getLPBranchCands()
        self.model.branchVar(variables[int(np.abs(np.array(values) - 0.5).argmin())])
        return {"result": pyscipopt.SCIP_RESULT.BRANCHED}


def framework():
    plugins = [Split, Natural, MostFractional]
    return cutprice.solve("split", None, plugins=plugins, node_limit=NODES).nodes


def raw():
    model = pyscipopt.Model()
    model.hideOutput()
    chosen = [model.addVar(vtype="B", obj=cost) for cost in COSTS.tolist()]
    for row, side in zip(ROWS.tolist(), SIDES.tolist(), strict=True):
        model.addCons(pyscipopt.quicksum(a * x for a, x in zip(row, chosen, strict=True)) == side)
    for switch in (model.setPresolve, model.setSeparating, model.setHeuristics):
        switch(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParams({"conflict/enable": False, "limits/nodes": NODES})
    model.includeBranchrule(RawRule(), "most-fractional", "", 10**6, -1, 1)
    model.optimize()
    return model.getNNodes()


def rate(solve):
    began = time.process_time()
    return solve() / (time.process_time() - began)


if __name__ == "__main__":
    framework()
    pairs = [(rate(framework), rate(raw)) for _ in range(REPEATS)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    print(f"cutprice {ours:.0f}, PySCIPOpt {theirs:.0f} nodes a second: {ours / theirs:.2f}")
