"""MinLA's distance models: root bounds beside the thesis's, and proofs on small graphs.

    CUTPRICE_BENCHMARKS=FOLDER python -m tests.benchmarks.bench_minla_distance

Exits with 1 if a bound exceeds the optimum or `binary-distance` misses a target.
"""

import os
import sys
from pathlib import Path

import networkx as nx

from cutprice_minla.distance.branching import RULES
from tests.benchmarks.peers import run_cutprice

# The optimum, and the thesis's root bound and seconds.
ROOTS = {
    "can_24": (210, 203.86, 1080),
    "ibm32": (485, 462.36, 30677),
    "pores_1": (383, 351.02, 15340),
}
ROOT_TARGET, PROOF_TARGET, LIMIT = 30, 10, 60
METHODS = ("binary-distance", "sparse-distance", "assignment")


def connected_graphs(density, count):
    graphs = (nx.gnp_random_graph(10, density, seed) for seed in range(1000))
    return [graph for graph in graphs if nx.is_connected(graph)][:count]


def root_bounds(folder):
    print("| Graph | Optimum | Thesis | Seconds | binary | Seconds | sparse | Seconds |")
    for name, (optimum, *thesis) in ROOTS.items():
        file = folder / f"minla/mtx/{name}.mtx"
        runs = [run_cutprice("minla", file, LIMIT, method=m, node_limit=1) for m in METHODS[:2]]
        cells = [f"{run.bound:g} | {run.seconds:.2g}" for run in runs]
        print("|", " | ".join([name, *map(str, (optimum, *thesis)), *cells]), "|")
        yield all(run.bound <= optimum for run in runs)
        if name == "can_24":
            yield runs[0].bound >= 203 and runs[0].seconds <= ROOT_TARGET


def proofs():
    groups = {"3×3 mesh": [nx.grid_2d_graph(3, 3)]}
    groups |= {f"n = 10, p = {p}": connected_graphs(p, 3) for p in (0.2, 0.3, 0.4)}
    print("| Graphs | " + " | ".join(METHODS) + " |")
    for name, graphs in groups.items():
        cells = []
        for method in METHODS:
            runs = [run_cutprice("minla", graph, LIMIT, method=method) for graph in graphs]
            slowest = max(runs, key=lambda run: run.seconds)
            cells.append(f"{slowest} ({slowest.nodes})")
            if method == "binary-distance":
                yield all(run.proved for run in runs) and slowest.seconds <= PROOF_TARGET
        print("|", " | ".join([name, *cells]), "|")


def branching_rules():
    mesh = nx.grid_2d_graph(3, 3)
    print("| Rule | 3×3 mesh |")
    for rule in RULES:
        run = run_cutprice("minla", mesh, LIMIT, method="binary-distance", enable=[rule.name])
        print(f"| `{rule.name}` | {run} ({run.nodes}) |")


def main():
    folder = Path(os.environ["CUTPRICE_BENCHMARKS"])
    run_cutprice("minla", nx.grid_2d_graph(4, 4), LIMIT, method="binary-distance", node_limit=1)
    met = [*root_bounds(folder), *proofs()]
    branching_rules()
    whole = run_cutprice("minla", folder / "minla/mtx/can_24.mtx", LIMIT, method="binary-distance")
    print(f"can_24 to a proof: {whole} ({whole.nodes})")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
