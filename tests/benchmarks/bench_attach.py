"""Bisection of a torus with weights ±1, in the same SCIP model with and without `attach`.

python tests/benchmarks/bench_attach.py [SIDE [SEEDS]]

SCIP alone gets five times the seconds that the model with `attach` took.
"""

import sys
import time

import networkx as nx
import numpy as np
import pyscipopt

import cutprice
from cutprice_cutcone import CutPolytope

PATIENCE = 5


def bisection(side, seed):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side, periodic=True))
    weights = np.random.default_rng(seed).choice([-1, 1], len(graph.edges)).tolist()
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("timing/clocktype", 1)
    x = [model.addVar(vtype="B") for _ in graph]
    cut = [model.addVar(vtype="B", obj=weight) for weight in weights]
    model.addCons(pyscipopt.quicksum(x) == len(x) // 2)
    for (i, j), y in zip(graph.edges, cut, strict=True):
        model.addConss([y >= x[i] - x[j], y >= x[j] - x[i], y <= x[i] + x[j], y <= 2 - x[i] - x[j]])
    return model, CutPolytope(len(graph), list(graph.edges)), cut


def solved(side, seed, attached, seconds):
    model, space, cut = bisection(side, seed)
    model.setParam("limits/time", seconds)
    began = time.process_time()
    if attached:
        cutprice.attach(model, space, cut)
    model.optimize()
    spent = time.process_time() - began
    bounds = f"{model.getPrimalbound():.0f}, bound {model.getDualbound():.1f}"
    text = f"{model.getStatus()} {bounds}, {model.getNTotalNodes()} nodes, {spent:.2f} s"
    model.free()
    return spent, text


if __name__ == "__main__":
    side = int(sys.argv[1]) if sys.argv[1:] else 12
    solved(4, 0, True, 60)  # loads the kernels
    print("seed | with attach | SCIP alone | ratio")
    for seed in range(int(sys.argv[2]) if sys.argv[2:] else 5):
        ours, text = solved(side, seed, True, 60)
        theirs, alone = solved(side, seed, False, PATIENCE * ours)
        print(seed, text, alone, f"{theirs / ours:.1f}", sep=" | ", flush=True)
